using System.Text.RegularExpressions;
using Interlock.Tests.Engines.Reference;

namespace Interlock.Tests.Engines;

public sealed partial class RandomModelTests
{
    private static readonly Engine[] Engines = [Engine.Bdd, Engine.Explicit, Engine.Sat];

    [Fact]
    [Hunted]
    public void Ctl_verdicts_agree_with_the_naive_checker() => ForEachModel(400, (dice, model, naive) =>
        {
            List<RandomFormula> formulas =
            [
                .. Enumerable.Range(0, 6).Select(i => RandomFormula.Ctl(dice, model, 1 + (i % 3))),
            ];
            return ([.. formulas.Select(formula => $"SPEC {formula.Text}")], formulas.ConvertAll(naive.HoldsCtl));
        });

    [Fact]
    [Hunted]
    public void Ltl_verdicts_agree_with_the_naive_checker() => ForEachModel(300, (dice, model, naive) =>
        {
            var formulas = Enumerable
                .Range(0, naive.Steps.Count > 150 ? 0 : 5)
                .Select(i => RandomFormula.Ltl(dice, model, 1 + (i % 3), steps: true))
                .Where(formula => formula.Parts().Count() < 8)
                .ToList();
            return ([.. formulas.Select(formula => $"LTLSPEC {formula.Text}")], formulas.ConvertAll(naive.HoldsLtl));
        });

    [Fact]
    [Hunted]
    public void Invariants_on_steps_agree_with_the_naive_checker() => ForEachModel(200, (dice, model, naive) =>
        {
            var invariant = RandomModel.Either(
                model.Condition(0, steps: true, next: true),
                model.Condition(1, steps: true)
            );

            // A condition may simplify to one on the state alone, which a dead end can break although it has no step.
            return naive.HasDeadEnd
                ? ([], [])
                : ([$"INVARSPEC {invariant.Text}"], [naive.Steps.TrueForAll(step => invariant.Value(step))]);
        });

    [Theory]
    [InlineData(Engine.Bdd)]
    [InlineData(Engine.Explicit)]
    [Hunted]
    public void Counts_warnings_and_trace_lengths_agree_with_the_naive_checker(Engine engine)
    {
        foreach (int seed in Dice.Seeds(300))
        {
            var model = new RandomModel(new Dice(seed), withCompassion: true);
            var naive = new NaiveChecker(model);
            var invariant = model.Condition(2);

            // Under xor, an implication has no premise that could get a warning of its own.
            string claim = $"({invariant.Text} xor FALSE)";
            var report = Smv.Check($"{model.Text}INVARSPEC {claim}\nSPEC AG {claim}", engine);
            int? Nearest(IEnumerable<int[]> states) =>
                states
                    .Where(state => !invariant.Value(NaiveChecker.At(state)))
                    .Min(state => (int?)naive.Distances[state] + 1);
            string?[] warnings =
            [
                naive.Initial.Count == 0 ? "IL2001" : null,
                naive.HasDeadEnd ? "IL2002" : null,
                naive.Initial.Count > 0 && naive.Fair.Count == 0 ? "IL2003" : null,
            ];

            Assert.Equal((seed, naive.Distances.Count), (seed, Smv.States(model.Text, engine)));
            Assert.Equal(
                (seed, Nearest(naive.Distances.Keys), Nearest(naive.Fair)),
                (seed, report.Results[0].Trace?.Steps.Count, report.Results[1].Trace?.Steps.Count)
            );
            Assert.Equal(warnings.OfType<string>(), report.Warnings().Select(warning => warning.Code));
        }
    }

    [Fact]
    [Hunted]
    public void Every_counterexample_and_every_random_run_replays()
    {
        foreach (int seed in Dice.Seeds(100))
        {
            Dice dice = new(seed);
            var random = new RandomModel(dice, withCompassion: true);
            var model = Models.Parse(
                $"{random.Text}LTLSPEC {RandomFormula.Ltl(dice, random, 2, steps: true).Text}",
                "model.smv"
            );
            var run = model.Simulate(new SimulateOptions { Seed = seed, Steps = 10 }).Trace;
            Assert.True(run is null || IsRun(run, random, new NaiveChecker(random)), $"seed {seed}");
            Assert.All(new[] { run, model.Check(Smv.Limits).Results[0].Trace }.OfType<Trace>(), trace =>
                Assert.Equal((seed, null), (seed, model.Replay(trace).Results[0].Reason))
            );
        }
    }

    [NeedsTool("NuSMV")]
    [Hunted]
    public void Verdicts_and_delays_agree_with_NuSMV()
    {
        using Scratch scratch = new();
        foreach (int seed in Dice.Seeds(150))
        {
            Dice dice = new(seed);
            var model = new RandomModel(dice, withCompassion: false);
            string text = string.Join(
                '\n',
                [
                    model.Text,
                    .. Enumerable
                        .Range(1, 3)
                        .Select(depth => $"SPEC NAME c{depth} := {RandomFormula.Ctl(dice, model, depth).Text}"),
                    .. Enumerable
                        .Range(1, 3)
                        .Select(depth =>
                            $"LTLSPEC NAME l{depth} := {RandomFormula.Ltl(dice, model, depth, steps: depth == 2).Text}"
                        ),
                    $"LTLSPEC NAME l4 := G ({model.Condition(0).Text} -> {dice.Pick("F", "G", "O", "H")} [{dice.Below(2)}, {dice.Between(1, 3)}] {model.Condition(0).Text})",
                    $"LTLSPEC NAME l5 := {dice.Pick("", "X", "G")} ({model.Condition(0).Bare} {dice.Pick("U", "S")} "
                        + $"[{dice.Below(2)}, {dice.Between(1, 3)}] {model.Condition(0).Bare})",
                    $"INVARSPEC NAME i1 := {model.Condition(2).Bare}",
                    $"COMPUTE NAME d1 := MIN[{model.Condition(1).Text}, {model.Condition(1).Text}]",
                    $"COMPUTE NAME d2 := MAX[{model.Condition(1).Text}, {model.Condition(1).Text}]",
                ]
            );
            var report = Smv.Check(text);
            var enumerated = Smv.Check(text, Engine.Explicit);
            Assert.Equal(
                (seed, report.Letters(), string.Join(' ', report.Values.Select(value => value.Value))),
                (seed, enumerated.Letters(), string.Join(' ', enumerated.Values.Select(value => value.Value)))
            );
            var names = report.Results.Select(result => result.Name).Concat(report.Values.Select(value => value.Name));
            string script = scratch.Write(
                "script",
                $"go\n{string.Concat(names.Select(name => $"check_property -P {name}\n"))}quit\n"
            );
            string file = scratch.Write("model.smv", text);
            if (text.StartsWith('#'))
            {
                File.WriteAllText(file, ReferenceTool.Run("cpp", scratch.Folder, "-P", "-w", file));
            }

            string output = ReferenceTool.Run("NuSMV", scratch.Folder, "-dcx", "-source", script, file);

            string verdicts = string.Concat(
                NuSmvVerdict().Matches(output).Select(match => match.Groups[1].Value == "true" ? 'h' : 'f')
            );
            Assert.True(verdicts == report.Letters(), $"seed {seed}: {report.Letters()} for\n{text}\n{output}");

            // NuSMV's manual says that its delays may be wrong where there are dead ends.
            var delays = NuSmvDelay().Matches(output).Select(match => match.Groups[1].Value);
            Assert.True(
                report.Warnings().Exists(warning => warning.Code != "IL2004")
                    || delays.SequenceEqual(report.Values.Select(value => value.Value)),
                $"seed {seed}:\n{text}\n{output}"
            );
        }
    }

    [GeneratedRegex(@"^-- (?:specification|invariant) .* is (true|false)$", RegexOptions.Multiline)]
    private static partial Regex NuSmvVerdict();

    [GeneratedRegex(@"^-- the result of .* is (\w+)$", RegexOptions.Multiline)]
    private static partial Regex NuSmvDelay();

    private static void ForEachModel(
        int count,
        Func<Dice, RandomModel, NaiveChecker, (List<string> Properties, List<bool> Holds)> ask
    )
    {
        string all = "";
        foreach (int seed in Dice.Seeds(count))
        {
            Dice dice = new(seed);
            var model = new RandomModel(dice, withCompassion: true);
            var naive = new NaiveChecker(model);
            var (properties, holds) = ask(dice, model, naive);
            string text = model.Text + string.Join('\n', properties),
                expected = string.Concat(holds.Select(verdict => verdict ? 'h' : 'f'));
            foreach (var engine in Engines)
            {
                Report? report = null;
                var failure = Record.Exception(() => report = Smv.Check(text, engine));
                Assert.True(
                    report is not null
                        && report
                            .Letters()
                            .Zip(expected, report.Results)
                            .All(own =>
                                own.First == own.Second
                                || own.Third.Reason == "the SAT engines decide only CTL that has a form in LTL"
                            ),
                    $"seed {seed}, {engine}: expected {expected}, got {report?.Letters()}{failure} for\n{text}"
                );
                Assert.True(
                    report!.Results.All(result => result.Trace is null || IsRun(result.Trace, model, naive)),
                    $"seed {seed}, {engine}: a trace is no run of\n{text}"
                );
            }

            all += expected;
        }

        // Agreement would mean little if nearly all verdicts were the same.
        Assert.InRange(all.Count(verdict => verdict == 'h') / (double)all.Length, 0.15, 0.85);
    }

    private static bool IsRun(Trace trace, RandomModel model, NaiveChecker naive)
    {
        bool Shows(int position, int[] state) =>
            model.Variables.TrueForAll(variable =>
                trace.Steps[position].Values[variable.Name] == variable.Spell(state[variable.Index])
            );
        bool Leads(int from, int to, string? action) =>
            naive.Steps.Exists(step =>
                Shows(from, step.From)
                && Shows(to, step.To)
                && (action ?? "main") == RandomModel.ProcessName(step.Process)
                && trace.Steps[from].Values.GetValueOrDefault("i", "0") == $"{step.Input}"
            );
        return naive.Initial.Exists(state => Shows(0, state))
            && Enumerable
                .Range(1, trace.Steps.Count - 1)
                .All(position => Leads(position - 1, position, trace.Steps[position].Action))
            && (trace.Loop is not int loop || Leads(trace.Steps.Count - 1, loop, trace.LoopAction));
    }
}
