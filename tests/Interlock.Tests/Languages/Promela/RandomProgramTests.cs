using System.Globalization;
using System.Text.RegularExpressions;

namespace Interlock.Tests.Languages.Promela;

public sealed partial class RandomProgramTests
{
    private const int MostStates = 60_000;

    [NeedsTool("spin")]
    [Hunted]
    public void Counts_and_safety_verdicts_agree_with_Spin() => AgainstSpin(40, (dice, scratch) =>
        {
            string text = new RandomProgram(dice, hasAssertions: true).Text;
            if (!Compile(scratch, text, "-DSAFETY"))
            {
                return null;
            }

            string states = StoredStates().Match(Verify(scratch, "-c0", "-A", "-E")).Groups[1].Value;
            return (
                text,
                $"{states} {Verdict(scratch, "-E")}{Verdict(scratch, "-A")}",
                $"{Pml.States(text)} {Pml.Check(text, "assertions", "deadlock").Letters()}"
            );
        });

    [NeedsTool("spin")]
    [Hunted]
    public void Ltl_verdicts_agree_with_Spin() => AgainstSpin(20, (dice, scratch) =>
        {
            RandomProgram program = new(dice, hasAssertions: false);
            string[] names = ["f0", "f1", "f2", "f3"];
            string text =
                program.Text
                + string.Concat(
                    names.Select(name =>
                        $"ltl {name} {{ {program.Formula(dice.Between(1, 3), mayCountSteps: false)} }}\n"
                    )
                );
            return Compile(scratch, text, "-DNOFAIR")
                ? (
                    text,
                    string.Concat(names.Select(name => Verdict(scratch, "-a", "-N", name))),
                    Pml.Check(text, names).Letters()
                )
                : null;
        });

    [NeedsTool("spin")]
    [Hunted]
    public void Progress_verdicts_agree_with_Spin() => AgainstSpin(20, (dice, scratch) =>
        {
            string text = new RandomProgram(dice, hasAssertions: false).Text;
            return text.Contains("progress", StringComparison.Ordinal) && Compile(scratch, text, "-DNP")
                ? (text, $"{Verdict(scratch, "-l")}", Pml.Check(text, "progress").Letters())
                : null;
        });

    [Fact]
    [Hunted]
    public void Threads_and_reduction_change_no_verdict_count_or_safety_trace()
    {
        string all = "";
        int reduced = 0;
        foreach (int seed in Dice.Seeds(150))
        {
            Dice dice = new(seed);
            RandomProgram program = new(dice, hasAssertions: true, isLoose: seed % 4 != 0);
            string text =
                program.Text
                + string.Concat(
                    Enumerable
                        .Range(1, 3)
                        .Select(depth => $"ltl {{ {program.Formula(depth, mayCountSteps: depth == 3)} }}\n")
                );
            if (!IsSmall(text))
            {
                continue;
            }

            var (model, fair) = (Pml.Parse(text), seed % 5 == 0);
            Report Check(int threads, bool reduces) =>
                model.Check(
                    Smv.Limits with
                    {
                        Threads = threads,
                        PartialOrderReduction = reduces,
                        WeakFairness = fair,
                    }
                );
            string Outcome(Report report) =>
                $"seed {seed}: {report.Letters()} {report.Results[0].Trace is null} {report.Results[1].Trace is null}";
            var (plain, lean) = (Check(1, reduces: false), Check(1, reduces: true));
            Assert.All(
                [lean, Check(2, reduces: false), Check(2, reduces: true), Check(8, reduces: seed % 2 == 0)],
                report =>
                    Assert.True(
                        Outcome(plain) == Outcome(report),
                        $"{Outcome(plain)}, but {Outcome(report)} for\n{text}"
                    )
            );
            Assert.Equal(
                model.Explore(Smv.Limits with { Threads = 1 }).States,
                model.Explore(Smv.Limits with { Threads = 8 }).States
            );
            Assert.Equal(
                $"seed {seed}: {plain.Letters().Replace('h', 'u')}",
                $"seed {seed}: {model.Check(Smv.Limits with { Bitstate = true, MemoryBytes = 64 << 20, WeakFairness = fair }).Letters()}"
            );
            (all, reduced) = (all + plain.Letters(), reduced + (lean.StatesSearched < plain.StatesSearched ? 1 : 0));
        }

        Assert.InRange(all.Count(verdict => verdict == 'h') / (double)all.Length, 0.15, 0.85);
        Assert.True(reduced >= 20, $"reduction was put to the test on only {reduced} programs");
    }

    [Fact]
    [Hunted]
    public void Every_counterexample_and_every_random_run_replays()
    {
        foreach (int seed in Dice.Seeds(60))
        {
            RandomProgram program = new(new Dice(seed), hasAssertions: true);
            string text = $"{program.Text}ltl {{ {program.Formula(2, mayCountSteps: true)} }}";
            var model = Pml.Parse(text);
            var traces = (IsSmall(text) ? model.Check(Smv.Limits).Results : [])
                .Select(result => result.Trace)
                .Append(model.Simulate(new SimulateOptions { Seed = seed, Steps = 50 }).Trace);
            Assert.All(traces.OfType<Trace>(), trace =>
                Assert.Equal((seed, null), (seed, model.Replay(trace).Results[0].Reason))
            );
        }
    }

    [Fact]
    [Hunted]
    public void Unreached_code_and_failing_assertions_agree_with_the_interpreter()
    {
        int withUnreached = 0;
        int withSeveralFailures = 0;
        foreach (int seed in Dice.Seeds(50))
        {
            Dice dice = new(seed);
            string text = new RandomProgram(dice, hasAssertions: true, isLoose: seed % 3 != 0).Text;
            text = ProbePlace().Replace(text, match => $"{match.Value}assert(x != {dice.Pick("y", "g", "2", "9")}); ");
            if (!IsSmall(text, mostStates: 2000))
            {
                continue;
            }

            var plain = new PlainSearch(text).Run();
            var model = Pml.Parse(text, "assertions", "deadlock");
            var report = model.Check(Smv.Limits with { Threads = 1 + (seed % 2) });
            var traces = report.Results[0].AllTraces();
            Assert.True(plain.FaultSites.Count == traces.Count, $"seed {seed}: {traces.Count} trace(s) for\n{text}");
            Assert.All(traces, trace => Assert.Null(model.Replay(trace).Results[0].Reason));

            // If both properties fail, the search may stop early, and then says nothing.
            string said = string.Join('\n', report.Unreached());
            bool isRight = said == string.Join('\n', plain.Unreached) || (said == "" && report.Letters() == "ff");
            Assert.True(isRight, $"seed {seed}: {said}\nis wrong for\n{text}");
            withUnreached += said == "" ? 0 : 1;
            withSeveralFailures += traces.Count > 1 ? 1 : 0;
        }

        Assert.True(withUnreached > 10 && withSeveralFailures > 2, $"only {withUnreached} and {withSeveralFailures}");
    }

    [NeedsTool("spin")]
    [Hunted]
    public void Unreached_assertions_agree_with_Spin() => AgainstSpin(10, (dice, scratch) =>
        {
            // Each assertion is on a line of its own, by which Spin names it.
            string text = new RandomProgram(dice, hasAssertions: false, isLoose: dice.OneIn(2)).Text;
            text = ProbePlace().Replace(text, match => $"{match.Value}\nassert(x < 9);\n");
            if (
                text.Contains("priority", StringComparison.Ordinal)
                || text.Contains("provided", StringComparison.Ordinal)
                || text.Contains("unless", StringComparison.Ordinal)
                || !Compile(scratch, text, "-DSAFETY")
            )
            {
                return null;
            }

            string listing = ReferenceTool.Run(
                Path.Combine(scratch.Folder, "pan"),
                scratch.Folder,
                "-w18",
                "-m400000",
                "-E"
            );
            var listed = UnreachedAssertion()
                .Matches(listing)
                .Select(match => match.Groups[1].Value)
                .Distinct()
                .Order();
            var warnings = Pml.Check(text, "assertions").Unreached().Where(note => note.Severity == Severity.Warning);
            var lines = warnings.Select(warning => $"{warning.Location!.Line}").Order();
            return (text, Errors().IsMatch(listing) ? string.Join(' ', listed) : "?", string.Join(' ', lines));
        });

    [NeedsTool("spin")]
    [Hunted]
    public void The_number_of_deadlocks_agrees_with_Spin() => AgainstSpin(8, (dice, scratch) =>
        {
            string text = new RandomProgram(dice, hasAssertions: false).Text;
            if (!IsSmall(text, mostStates: 3000) || !Compile(scratch, text, "-DSAFETY"))
            {
                return null;
            }

            var errors = Errors().Match(Verify(scratch, "-c0"));
            var result = Pml.Parse(text, "deadlock").Check(Smv.Limits with { MaxCounterexamples = 3000 }).Results[0];
            return (text, errors.Success ? errors.Groups[1].Value : "?", $"{result.AllTraces().Count}");
        });

    [NeedsTool("spin")]
    [Hunted]
    public void Programs_as_people_write_them_print_what_they_do_in_Spin() => AgainstSpin(30, (dice, scratch) =>
        {
            string text = new CasualText(dice).Program();
            string printed = ReferenceTool.Run("spin", scratch.Folder, "-T", scratch.Write("model.pml", text));
            var run = Pml.Parse(text).Simulate(new SimulateOptions { Steps = 1000 }).Trace!;
            return (text, printed, string.Concat(run.Steps.Select(step => step.Output)) + "1 process created\n");
        });

    [NeedsTool("spin")]
    [Hunted]
    public void Formulas_as_people_write_them_agree_with_Spin() => AgainstSpin(8, (dice, scratch) =>
        {
            CasualText writer = new(dice);
            string[] names = ["f0", "f1", "f2", "f3", "f4", "f5"];
            var formulas = names.Select(name => $"ltl {name} {{ {writer.Formula(dice.Between(1, 2)).ForSpin} }}\n");
            string text = writer.Plant() + string.Concat(formulas);
            if (!Compile(scratch, text, "-DNOFAIR"))
            {
                return null;
            }

            string verdicts = string.Concat(names.Select(name => Verdict(scratch, "-a", "-N", name)));
            return (text, verdicts, Pml.Check(text, names).Letters());
        });

    [Fact]
    [Hunted]
    public void Brackets_that_are_not_needed_change_no_verdict()
    {
        string all = "";
        foreach (int seed in Dice.Seeds(150))
        {
            Dice dice = new(seed);
            CasualText writer = new(dice);
            var formula = writer.Formula(dice.Between(1, 3));
            string text = $"{writer.Plant()}ltl casual {{ {formula.Casual} }}\nltl tidy {{ {formula.Bracketed} }}\n";
            string verdicts = Pml.Check(text, "casual", "tidy").Letters();
            Assert.True(verdicts is "hh" or "ff", $"seed {seed}: {verdicts} for\n{text}");
            all += verdicts;
        }

        Assert.InRange(all.Count(verdict => verdict == 'h') / (double)all.Length, 0.15, 0.85);
    }

    private static bool IsSmall(string text, int mostStates = MostStates) =>
        Pml.Parse(text).Explore(new CheckOptions { MemoryBytes = 8 << 20 }).States <= mostStates;

    private static void AgainstSpin(int count, Func<Dice, Scratch, (string Text, string Spin, string Own)?> compare)
    {
        var outcomes = Dice.InParallel(count, seed =>
            {
                using Scratch scratch = new();
                var outcome = compare(new Dice(seed), scratch) is { } both && !both.Spin.Contains('?') ? both : default;
                Assert.True(
                    outcome.Spin == outcome.Own,
                    $"seed {seed}: Spin says {outcome.Spin}, not {outcome.Own}, of\n{outcome.Text}"
                );
                return outcome;
            })
            .FindAll(run => run.Own is not null);
        Assert.True(
            outcomes.Count >= count / 4 && outcomes.DistinctBy(run => run.Own).Count() > 1,
            "too few programs were compared"
        );
    }

    /// <summary>Builds Spin's verifier, unless the program is large or is one of the few that Spin refuses.</summary>
    private static bool Compile(Scratch scratch, string text, string flag)
    {
        if (IsSmall(text))
        {
            ReferenceTool.Run("spin", scratch.Folder, "-o1", "-o2", "-o3", "-a", scratch.Write("model.pml", text));
            ReferenceTool.Run("gcc", scratch.Folder, "-w", "-DNOREDUCE", flag, "-o", "pan", "pan.c");
        }

        return File.Exists(Path.Combine(scratch.Folder, "pan"));
    }

    private static string Verify(Scratch scratch, params string[] flags) =>
        ReferenceTool.Run(Path.Combine(scratch.Folder, "pan"), scratch.Folder, ["-n", "-w18", "-m400000", .. flags]);

    /// <summary>Spin's verdict; a question mark where its verifier refuses the program, as it does a bare loop of skips.</summary>
    private static char Verdict(Scratch scratch, params string[] flags) =>
        Errors().Match(Verify(scratch, flags)) is { Success: true } errors
            ? (int.Parse(errors.Groups[1].Value, CultureInfo.InvariantCulture) == 0 ? 'h' : 'f')
            : '?';

    [GeneratedRegex(@"(\d+) states, stored")]
    private static partial Regex StoredStates();

    /// <summary>After the guard of an option, but not of one in a d_step, of which Spin lists only the whole.</summary>
    [GeneratedRegex(@"(?<!d_step \{[^}]*):: [^:(]*(\([^():]*\)[^:(]*)*? -> ")]
    private static partial Regex ProbePlace();

    [GeneratedRegex(@"model\.pml:(\d+), state \d+, ""assert")]
    private static partial Regex UnreachedAssertion();

    [GeneratedRegex(@"errors: (\d+)")]
    private static partial Regex Errors();
}
