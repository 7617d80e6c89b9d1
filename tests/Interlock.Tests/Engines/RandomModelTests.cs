using System.Text.RegularExpressions;
using Interlock.Tests.Engines.Reference;

namespace Interlock.Tests.Engines;

/// <summary>The engines on random SMV models, compared with <see cref="NaiveChecker"/> and with NuSMV.</summary>
public sealed partial class RandomModelTests
{
    private const string NoInitialState = "IL2001";
    private const string DeadEnd = "IL2002";
    private const string NoFairRun = "IL2003";
    private const string Vacuity = "IL2004";
    private const string OutsideSatFragment = "the SAT engines decide only CTL that has a form in LTL";

    private static readonly Engine[] Engines = [Engine.Bdd, Engine.Explicit, Engine.Sat];

    [Fact]
    [Hunted]
    public void Ctl_verdicts_agree_with_the_naive_checker() => CompareEngines(modelCount: 400, MakeCtlProperties);

    [Fact]
    [Hunted]
    public void Ltl_verdicts_agree_with_the_naive_checker() => CompareEngines(modelCount: 300, MakeLtlProperties);

    [Fact]
    [Hunted]
    public void Invariants_on_steps_agree_with_the_naive_checker() =>
        CompareEngines(modelCount: 200, (_, model, naive) => MakeStepInvariant(model, naive));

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

            int? ShortestTraceTo(IEnumerable<int[]> states) =>
                states
                    .Where(state => !invariant.Value(NaiveChecker.At(state)))
                    .Min(state => (int?)naive.Distances[state] + 1);

            // An invariant speaks of all reachable states, and CTL only of the fair ones.
            Assert.Equal((seed, naive.Distances.Count), (seed, Smv.States(model.Text, engine)));
            Assert.Equal(
                (seed, ShortestTraceTo(naive.Distances.Keys), ShortestTraceTo(naive.Fair)),
                (seed, report.Results[0].Trace?.Steps.Count, report.Results[1].Trace?.Steps.Count)
            );
            Assert.Equal(ExpectedWarnings(naive), report.Warnings().Select(warning => warning.Code));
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
            var formula = RandomFormula.Ltl(dice, random, 2, steps: true);
            var model = Models.Parse($"{random.Text}LTLSPEC {formula.Text}", "model.smv");
            var run = model.Simulate(new SimulateOptions { Seed = seed, Steps = 10 }).Trace;
            Assert.True(run is null || IsRun(run, random, new NaiveChecker(random)), $"seed {seed}");

            var counterexample = model.Check(Smv.Limits).Results[0].Trace;
            foreach (var trace in new[] { run, counterexample }.OfType<Trace>())
            {
                Assert.Equal((seed, null), (seed, model.Replay(trace).Results[0].Reason));
            }
        }
    }

    [NeedsTool("NuSMV")]
    [Hunted]
    public void Verdicts_and_delays_agree_with_NuSMV()
    {
        using Scratch scratch = new();
        foreach (int seed in Dice.Seeds(150))
        {
            string text = MakeModelForNuSmv(new Dice(seed));
            var report = Smv.Check(text);
            var enumerated = Smv.Check(text, Engine.Explicit);
            Assert.Equal(
                (seed, report.VerdictLetters(), string.Join(' ', report.Values.Select(value => value.Value))),
                (seed, enumerated.VerdictLetters(), string.Join(' ', enumerated.Values.Select(value => value.Value)))
            );

            var names = report.Results.Select(result => result.Name).Concat(report.Values.Select(value => value.Name));
            string output = RunNuSmv(text, names, scratch);
            string verdicts = Letters(NuSmvVerdict().Matches(output).Select(match => match.Groups[1].Value == "true"));
            Assert.True(
                verdicts == report.VerdictLetters(),
                $"seed {seed}: {report.VerdictLetters()} for\n{text}\n{output}"
            );

            // NuSMV's manual says that its delays may be wrong where there are dead ends.
            if (report.Warnings().TrueForAll(warning => warning.Code == Vacuity))
            {
                var delays = NuSmvDelay().Matches(output).Select(match => match.Groups[1].Value);
                Assert.True(
                    delays.SequenceEqual(report.Values.Select(value => value.Value)),
                    $"seed {seed}:\n{text}\n{output}"
                );
            }
        }
    }

    [GeneratedRegex(@"^-- (?:specification|invariant) .* is (true|false)$", RegexOptions.Multiline)]
    private static partial Regex NuSmvVerdict();

    [GeneratedRegex(@"^-- the result of .* is (\w+)$", RegexOptions.Multiline)]
    private static partial Regex NuSmvDelay();

    private static string Letters(IEnumerable<bool> verdicts) =>
        string.Concat(verdicts.Select(holds => holds ? 'h' : 'f'));

    private static List<KnownProperty> MakeCtlProperties(Dice dice, RandomModel model, NaiveChecker naive)
    {
        List<KnownProperty> properties = [];
        for (int i = 0; i < 6; i++)
        {
            var formula = RandomFormula.Ctl(dice, model, depth: 1 + (i % 3));
            properties.Add(new KnownProperty($"SPEC {formula.Text}", naive.HoldsCtl(formula)));
        }

        return properties;
    }

    /// <summary>The naive tableau doubles with each temporal operator, so large cases are left out.</summary>
    private static List<KnownProperty> MakeLtlProperties(Dice dice, RandomModel model, NaiveChecker naive)
    {
        if (naive.Steps.Count > 150)
        {
            return [];
        }

        List<KnownProperty> properties = [];
        for (int i = 0; i < 5; i++)
        {
            var formula = RandomFormula.Ltl(dice, model, depth: 1 + (i % 3), steps: true);
            if (formula.Parts().Count() < 8)
            {
                properties.Add(new KnownProperty($"LTLSPEC {formula.Text}", naive.HoldsLtl(formula)));
            }
        }

        return properties;
    }

    private static List<KnownProperty> MakeStepInvariant(RandomModel model, NaiveChecker naive)
    {
        var invariant = RandomModel.Either(
            model.Condition(0, steps: true, next: true),
            model.Condition(1, steps: true)
        );

        // A condition may simplify to one on the state alone, which a dead end can break although it has no step.
        if (naive.HasDeadEnd)
        {
            return [];
        }

        return [new KnownProperty($"INVARSPEC {invariant.Text}", naive.Steps.All(invariant.Value))];
    }

    private static IEnumerable<string> ExpectedWarnings(NaiveChecker naive)
    {
        if (naive.Initial.Count == 0)
        {
            yield return NoInitialState;
        }

        if (naive.HasDeadEnd)
        {
            yield return DeadEnd;
        }

        if (naive.Initial.Count > 0 && naive.Fair.Count == 0)
        {
            yield return NoFairRun;
        }
    }

    /// <summary>A model with named properties and delays of each kind.</summary>
    private static string MakeModelForNuSmv(Dice dice)
    {
        var model = new RandomModel(dice, withCompassion: false);
        List<string> lines = [model.Text];
        for (int depth = 1; depth <= 3; depth++)
        {
            lines.Add($"SPEC NAME c{depth} := {RandomFormula.Ctl(dice, model, depth).Text}");
        }

        for (int depth = 1; depth <= 3; depth++)
        {
            lines.Add($"LTLSPEC NAME l{depth} := {RandomFormula.Ltl(dice, model, depth, steps: depth == 2).Text}");
        }

        Term<bool> Atom() => model.Condition(0);
        string Bounded(params string[] operators) => $"{dice.Pick(operators)} [{dice.Below(2)}, {dice.Between(1, 3)}]";

        lines.Add($"LTLSPEC NAME l4 := G ({Atom().Text} -> {Bounded("F", "G", "O", "H")} {Atom().Text})");
        lines.Add($"LTLSPEC NAME l5 := {dice.Pick("", "X", "G")} ({Atom().Bare} {Bounded("U", "S")} {Atom().Bare})");
        lines.Add($"INVARSPEC NAME i1 := {model.Condition(2).Bare}");
        lines.Add($"COMPUTE NAME d1 := MIN[{model.Condition(1).Text}, {model.Condition(1).Text}]");
        lines.Add($"COMPUTE NAME d2 := MAX[{model.Condition(1).Text}, {model.Condition(1).Text}]");
        return string.Join('\n', lines);
    }

    /// <summary>NuSMV's output for some properties, which it checks in the given order.</summary>
    private static string RunNuSmv(string text, IEnumerable<string> names, Scratch scratch)
    {
        string commands = string.Concat(names.Select(name => $"check_property -P {name}\n"));
        string script = scratch.Write("script", $"go\n{commands}quit\n");
        string file = scratch.Write("model.smv", text);
        bool hasMacros = text.StartsWith('#');
        if (hasMacros)
        {
            File.WriteAllText(file, ReferenceTool.Run("cpp", scratch.Folder, "-P", "-w", file));
        }

        return ReferenceTool.Run("NuSMV", scratch.Folder, "-dcx", "-source", script, file);
    }

    private static void CompareEngines(
        int modelCount,
        Func<Dice, RandomModel, NaiveChecker, List<KnownProperty>> makeProperties
    )
    {
        List<bool> verdicts = [];
        foreach (int seed in Dice.Seeds(modelCount))
        {
            Dice dice = new(seed);
            var model = new RandomModel(dice, withCompassion: true);
            var naive = new NaiveChecker(model);
            var properties = makeProperties(dice, model, naive);
            string text = model.Text + string.Join('\n', properties.Select(property => property.Text));
            string expected = Letters(properties.Select(property => property.Holds));
            foreach (var engine in Engines)
            {
                // An exception is reported with the seed and the model that led to it.
                Report? report = null;
                var failure = Record.Exception(() => report = Smv.Check(text, engine));
                Assert.True(
                    report is not null && Agrees(report, expected),
                    $"seed {seed}, {engine}: expected {expected}, got {report?.VerdictLetters()}{failure} for\n{text}"
                );
                Assert.True(
                    report!.Results.All(result => result.Trace is null || IsRun(result.Trace, model, naive)),
                    $"seed {seed}, {engine}: a trace is no run of\n{text}"
                );
            }

            verdicts.AddRange(properties.Select(property => property.Holds));
        }

        // Agreement would mean little if nearly all verdicts were the same.
        Assert.InRange(verdicts.Count(holds => holds) / (double)verdicts.Count, 0.15, 0.85);
    }

    private static bool Agrees(Report report, string expectedLetters)
    {
        foreach (var (actual, expected, result) in report.VerdictLetters().Zip(expectedLetters, report.Results))
        {
            if (actual != expected && result.Reason != OutsideSatFragment)
            {
                return false;
            }
        }

        return true;
    }

    private static bool IsRun(Trace trace, RandomModel model, NaiveChecker naive)
    {
        bool Shows(int position, int[] state) =>
            model.Variables.TrueForAll(variable =>
                trace.Steps[position].Values[variable.Name] == variable.Spell(state[variable.Index])
            );

        bool IsStep(int from, int to, string? action) =>
            naive.Steps.Exists(step =>
                Shows(from, step.From)
                && Shows(to, step.To)
                && (action ?? "main") == RandomModel.ProcessName(step.Process)
                && trace.Steps[from].Values.GetValueOrDefault("i", "0") == $"{step.Input}"
            );

        int last = trace.Steps.Count - 1;
        bool startsRight = naive.Initial.Exists(state => Shows(0, state));
        bool goesOnRight = Enumerable.Range(1, last).All(next => IsStep(next - 1, next, trace.Steps[next].Action));
        bool loopsRight = trace.Loop is not int loop || IsStep(last, loop, trace.LoopAction);
        return startsRight && goesOnRight && loopsRight;
    }

    /// <summary>A property with the naive checker's verdict on it.</summary>
    private sealed record KnownProperty(string Text, bool Holds);
}
