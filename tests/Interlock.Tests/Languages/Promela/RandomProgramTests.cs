using System.Text.RegularExpressions;

namespace Interlock.Tests.Languages.Promela;

/// <summary>
/// Differential tests on random programs: against Spin, against the interpreter, and between the ways of searching.
/// Each also checks that its programs were varied enough for the comparison to mean something.
/// </summary>
public sealed partial class RandomProgramTests
{
    /// <summary>Larger programs are skipped, which keeps the tests quick.</summary>
    private const int MostStates = 60_000;

    [NeedsTool("spin")]
    [Hunted]
    public void Counts_and_safety_verdicts_agree_with_Spin() => AssertAgreesWithSpin(40, CompareSafety);

    [NeedsTool("spin")]
    [Hunted]
    public void Ltl_verdicts_agree_with_Spin() => AssertAgreesWithSpin(20, CompareLtl);

    [NeedsTool("spin")]
    [Hunted]
    public void Progress_verdicts_agree_with_Spin() => AssertAgreesWithSpin(20, CompareProgress);

    [NeedsTool("spin")]
    [Hunted]
    public void Unreached_assertions_agree_with_Spin() => AssertAgreesWithSpin(10, CompareUnreachedAssertions);

    [NeedsTool("spin")]
    [Hunted]
    public void The_number_of_deadlocks_agrees_with_Spin() => AssertAgreesWithSpin(8, CompareDeadlockCounts);

    [NeedsTool("spin")]
    [Hunted]
    public void Programs_as_people_write_them_print_what_they_do_in_Spin() => AssertAgreesWithSpin(30, CompareOutput);

    [NeedsTool("spin")]
    [Hunted]
    public void Formulas_as_people_write_them_agree_with_Spin() => AssertAgreesWithSpin(8, CompareCasualFormulas);

    [Fact]
    [Hunted]
    public void Threads_and_reduction_change_no_verdict_count_or_safety_trace()
    {
        string allVerdicts = "";
        int reducedPrograms = 0;
        foreach (int seed in Dice.Seeds(150))
        {
            RandomProgram program = new(new Dice(seed), hasAssertions: true, isLoose: seed % 4 != 0);
            string text = program.Text;
            for (int depth = 1; depth <= 3; depth++)
            {
                text += $"ltl {{ {program.Formula(depth, mayCountSteps: depth == 3)} }}\n";
            }

            if (!IsSmall(text))
            {
                continue;
            }

            var (full, reduced) = AssertAllSearchesAgree(text, seed);
            allVerdicts += full.VerdictLetters();
            if (reduced.StatesSearched < full.StatesSearched)
            {
                reducedPrograms++;
            }
        }

        AssertVerdictsAreMixed(allVerdicts);
        Assert.True(reducedPrograms >= 20, $"reduction was put to the test on only {reducedPrograms} programs");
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
            var results = IsSmall(text) ? model.Check(Smv.Limits).Results : [];
            var randomRun = model.Simulate(new SimulateOptions { Seed = seed, Steps = 50 }).Trace;
            var traces = results.Select(result => result.Trace).Append(randomRun).OfType<Trace>();
            Assert.All(traces, trace => Assert.Equal((seed, null), (seed, model.Replay(trace).Results[0].Reason)));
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
            text = OptionGuard().Replace(text, guard => $"{guard.Value}assert(x != {dice.Pick("y", "g", "2", "9")}); ");
            if (!IsSmall(text, mostStates: 2000))
            {
                continue;
            }

            var plain = PlainSearch.Run(text);
            var model = Pml.Parse(text, "assertions", "deadlock");
            var report = model.Check(Smv.Limits with { Threads = 1 + (seed % 2) });
            var traces = report.Results[0].AllTraces();
            Assert.True(plain.FaultSites.Count == traces.Count, $"seed {seed}: {traces.Count} trace(s) for\n{text}");
            Assert.All(traces, trace => Assert.Null(model.Replay(trace).Results[0].Reason));

            // If both properties fail, the search may stop early, and then says nothing.
            string notes = string.Join('\n', report.Unreached());
            bool isRight =
                notes == string.Join('\n', plain.Unreached) || (notes == "" && report.VerdictLetters() == "ff");
            Assert.True(isRight, $"seed {seed}: {notes}\nis wrong for\n{text}");
            withUnreached += notes == "" ? 0 : 1;
            withSeveralFailures += traces.Count > 1 ? 1 : 0;
        }

        Assert.True(withUnreached > 10 && withSeveralFailures > 2, $"only {withUnreached} and {withSeveralFailures}");
    }

    [Fact]
    [Hunted]
    public void Brackets_that_are_not_needed_change_no_verdict()
    {
        string allVerdicts = "";
        foreach (int seed in Dice.Seeds(150))
        {
            Dice dice = new(seed);
            CasualText writer = new(dice);
            var formula = writer.Formula(dice.Between(1, 3));
            string text = $"{writer.Plant()}ltl casual {{ {formula.Casual} }}\nltl tidy {{ {formula.Bracketed} }}\n";
            string verdicts = Pml.Check(text, "casual", "tidy").VerdictLetters();
            Assert.True(verdicts is "hh" or "ff", $"seed {seed}: {verdicts} for\n{text}");
            allVerdicts += verdicts;
        }

        AssertVerdictsAreMixed(allVerdicts);
    }

    /// <summary>Checks a program in each way, and gives the reports of one thread without and with reduction.</summary>
    private static (Report Full, Report Reduced) AssertAllSearchesAgree(string text, int seed)
    {
        var model = Pml.Parse(text);
        var options = Smv.Limits with { WeakFairness = seed % 5 == 0 };
        Report Check(int threads, bool reduces) =>
            model.Check(options with { Threads = threads, PartialOrderReduction = reduces });
        string Outcome(Report report) =>
            $"seed {seed}: {report.VerdictLetters()} {report.Results[0].Trace is null} {report.Results[1].Trace is null}";

        var full = Check(threads: 1, reduces: false);
        var reduced = Check(threads: 1, reduces: true);
        Report[] others =
        [
            reduced,
            Check(threads: 2, reduces: false),
            Check(threads: 2, reduces: true),
            Check(threads: 8, reduces: seed % 2 == 0),
        ];
        foreach (var other in others)
        {
            Assert.True(Outcome(full) == Outcome(other), $"{Outcome(full)}, but {Outcome(other)} for\n{text}");
        }

        Assert.Equal(
            model.Explore(Smv.Limits with { Threads = 1 }).States,
            model.Explore(Smv.Limits with { Threads = 8 }).States
        );

        // A bitstate search finds the same failures, but proves nothing.
        var bitstate = model.Check(options with { Bitstate = true, MemoryBytes = 64 << 20 });
        Assert.Equal(
            $"seed {seed}: {full.VerdictLetters().Replace('h', 'u')}",
            $"seed {seed}: {bitstate.VerdictLetters()}"
        );
        return (full, reduced);
    }

    private static void AssertVerdictsAreMixed(string verdicts)
    {
        double shareThatHolds = verdicts.Count(verdict => verdict == 'h') / (double)verdicts.Length;
        Assert.InRange(shareThatHolds, 0.15, 0.85);
    }

    /// <summary>Runs a comparison for a number of seeds. It gives null for a program that cannot be compared.</summary>
    private static void AssertAgreesWithSpin(int seedCount, Func<Dice, Scratch, Comparison?> compare)
    {
        string? CheckSeed(int seed)
        {
            using Scratch scratch = new();
            var comparison = compare(new Dice(seed), scratch);
            if (comparison is null || comparison.Spin.Contains(SpinVerifier.NoAnswer))
            {
                return null;
            }

            var (text, spin, interlock) = comparison;
            Assert.True(spin == interlock, $"seed {seed}: Spin says {spin}, not {interlock}, of\n{text}");
            return interlock;
        }

        var answers = Dice.InParallel(seedCount, CheckSeed).OfType<string>().ToList();
        Assert.True(answers.Count >= seedCount / 4 && answers.Distinct().Count() > 1, "too few programs were compared");
    }

    private static Comparison? CompareSafety(Dice dice, Scratch scratch)
    {
        string text = new RandomProgram(dice, hasAssertions: true).Text;
        if (BuildIfSmall(scratch, text, "-DSAFETY") is not { } spin)
        {
            return null;
        }

        // -E ignores invalid end states, and -A ignores assertions.
        return new Comparison(
            text,
            $"{spin.CountStates()} {spin.Verdict("-E")}{spin.Verdict("-A")}",
            $"{Pml.States(text)} {Pml.Check(text, "assertions", "deadlock").VerdictLetters()}"
        );
    }

    private static Comparison? CompareLtl(Dice dice, Scratch scratch)
    {
        RandomProgram program = new(dice, hasAssertions: false);
        string[] names = ["f0", "f1", "f2", "f3"];
        string text = program.Text;
        foreach (string name in names)
        {
            text += $"ltl {name} {{ {program.Formula(dice.Between(1, 3), mayCountSteps: false)} }}\n";
        }

        return CompareFormulas(scratch, text, names);
    }

    private static Comparison? CompareCasualFormulas(Dice dice, Scratch scratch)
    {
        CasualText writer = new(dice);
        string[] names = ["f0", "f1", "f2", "f3", "f4", "f5"];
        string text = writer.Plant();
        foreach (string name in names)
        {
            text += $"ltl {name} {{ {writer.Formula(dice.Between(1, 2)).ForSpin} }}\n";
        }

        return CompareFormulas(scratch, text, names);
    }

    private static Comparison? CompareFormulas(Scratch scratch, string text, string[] names)
    {
        if (BuildIfSmall(scratch, text, "-DNOFAIR") is not { } spin)
        {
            return null;
        }

        return new Comparison(text, spin.LtlVerdicts(names), Pml.Check(text, names).VerdictLetters());
    }

    private static Comparison? CompareProgress(Dice dice, Scratch scratch)
    {
        string text = new RandomProgram(dice, hasAssertions: false).Text;
        if (!text.Contains("progress", StringComparison.Ordinal) || BuildIfSmall(scratch, text, "-DNP") is not { } spin)
        {
            return null;
        }

        return new Comparison(text, $"{spin.Verdict("-l")}", Pml.Check(text, "progress").VerdictLetters());
    }

    private static Comparison? CompareUnreachedAssertions(Dice dice, Scratch scratch)
    {
        // Each assertion is on a line of its own, by which Spin names it.
        string text = new RandomProgram(dice, hasAssertions: false, isLoose: dice.OneIn(2)).Text;
        text = OptionGuard().Replace(text, guard => $"{guard.Value}\nassert(x < 9);\n");
        string[] excludedKeywords = ["priority", "provided", "unless"];
        bool isExcluded = excludedKeywords.Any(keyword => text.Contains(keyword, StringComparison.Ordinal));
        if (isExcluded || BuildIfSmall(scratch, text, "-DSAFETY") is not { } spin)
        {
            return null;
        }

        var warnings = Pml.Check(text, "assertions").Unreached().Where(note => note.Severity == Severity.Warning);
        var lines = warnings.Select(warning => $"{warning.Location!.Line}").Order();
        return new Comparison(text, spin.UnreachedAssertionLines(), string.Join(' ', lines));
    }

    private static Comparison? CompareDeadlockCounts(Dice dice, Scratch scratch)
    {
        const int MostDeadlocks = 3000;
        string text = new RandomProgram(dice, hasAssertions: false).Text;
        if (BuildIfSmall(scratch, text, "-DSAFETY", mostStates: MostDeadlocks) is not { } spin)
        {
            return null;
        }

        var report = Pml.Parse(text, "deadlock").Check(Smv.Limits with { MaxCounterexamples = MostDeadlocks });
        return new Comparison(text, spin.CountErrors(), $"{report.Results[0].AllTraces().Count}");
    }

    private static Comparison CompareOutput(Dice dice, Scratch scratch)
    {
        string text = new CasualText(dice).Program();
        string printedBySpin = ReferenceTool.Run("spin", scratch.Folder, "-T", scratch.Write("model.pml", text));
        var run = Pml.Parse(text).Simulate(new SimulateOptions { Steps = 1000 }).Trace!;
        string printed = string.Concat(run.Steps.Select(step => step.Output));
        return new Comparison(text, printedBySpin, printed + "1 process created\n");
    }

    private static bool IsSmall(string text, int mostStates = MostStates) =>
        Pml.Parse(text).Explore(new CheckOptions { MemoryBytes = 8 << 20 }).States <= mostStates;

    private static SpinVerifier? BuildIfSmall(Scratch scratch, string text, string flag, int mostStates = MostStates) =>
        IsSmall(text, mostStates) ? SpinVerifier.Build(scratch, text, flag) : null;

    /// <summary>An option up to its arrow, but not one in a d_step, of which Spin lists only the whole.</summary>
    [GeneratedRegex(@"(?<!d_step \{[^}]*):: [^:(]*(\([^():]*\)[^:(]*)*? -> ")]
    private static partial Regex OptionGuard();

    /// <summary>A program, and what each tool says of it.</summary>
    private sealed record Comparison(string Text, string Spin, string Interlock);
}
