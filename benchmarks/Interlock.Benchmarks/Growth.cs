namespace Interlock.Benchmarks;

/// <summary>How time and memory grow: a family of models for each engine, at a size and at ten times that.</summary>
internal static class Growth
{
    private static readonly Family[] Families =
    [
        new(
            Engine: "BDD",
            Description: "a ring of N processes with a token: exclusion and liveness",
            Size: 30,
            File: "ring.smv",
            Generate: Ring,
            Arguments: ["check", "--engine", "bdd"]
        ),
        new(
            Engine: "SAT",
            Description: "a ring of N processes with a token: exclusion",
            Size: 4,
            File: "ring.smv",
            Generate: Ring,
            Arguments: ["check", "--engine", "sat", "--property", "exclusion"]
        ),
        new(
            Engine: "Explicit",
            Description: "a counter to N beside two to 100: 10,000 N states",
            Size: 300,
            File: "counters.pml",
            Generate: Counters,
            Arguments: ["explore"]
        ),
        new(
            Engine: "Minimisation",
            Description: "the same in mCRL2, with counters to 30: 900 N states",
            Size: 300,
            File: "counters.mcrl2",
            Generate: Actions,
            Arguments: ["explore", "--reduce", "strong"]
        ),
        new(
            Engine: "Games",
            Description: "an arbiter for N clients",
            Size: 15,
            File: "arbiter.smv",
            Generate: Arbiter,
            Arguments: ["synth", "--decide", "--controllable", "grant"]
        ),
        new(
            Engine: "Schedules",
            Description: "a machine whose work takes N steps",
            Size: 1_000,
            File: "machine.smv",
            Generate: Machine,
            Arguments: ["schedule", "--reward", "left = 1"]
        ),
    ];

    public static Figures Measure(Bench bench)
    {
        List<string> rows = [];
        foreach (var family in Families)
        {
            var small = Time(bench, family, family.Size);
            rows.Add($"{family.Engine}: {family.Description} | {family.Size:N0} | {small.Cells}");

            int largeSize = 10 * family.Size;
            var large = Time(bench, family, largeSize);
            rows.Add($" | {largeSize:N0} | {large.Cells}");
        }

        return new Figures(PerformancePage.Table(["Engine and family", "N", .. Timing.Headings], rows));
    }

    private static Timing Time(Bench bench, Family family, int size)
    {
        string path = Path.Combine(bench.Scratch, family.File);
        File.WriteAllText(path, family.Generate(size));
        var run = bench.TimeInterlock([family.Arguments[0], path, .. family.Arguments[1..]]);
        if (run.ExitCode != 0)
        {
            throw new InvalidDataException($"no right answer for {family.Description}: {run.Output}");
        }

        return run;
    }

    private static string Lines(int count, Func<int, string> line) =>
        string.Join('\n', Enumerable.Range(0, count).Select(line));

    private static string Ring(int size)
    {
        string Station(int i) =>
            $"VAR t{i} : boolean; s{i} : process station(t{i}, t{(i + 1) % size}); "
            + $"ASSIGN init(t{i}) := {(i == 0 ? "TRUE" : "FALSE")};";

        return $"""
            MODULE station(token, onward)
            VAR busy : boolean;
            ASSIGN init(busy) := FALSE; next(busy) := token & !busy;
              next(token) := token & !busy; next(onward) := onward | (token & busy);
            FAIRNESS running
            MODULE main
            {Lines(size, Station)}
            INVARSPEC NAME exclusion := !(s0.busy & s{size / 2}.busy)
            SPEC AG AF s0.busy
            """;
    }

    private static string Counters(int size) =>
        $$"""
            short a, b, c;
            active proctype count() {
              do
              :: d_step { a = (a + 1) % {{size}} }
              :: d_step { b = (b + 1) % 100 }
              :: d_step { c = (c + 1) % 100 }
              od
            }
            """;

    private static string Actions(int size) =>
        $$"""
            act tick, wrap: Nat;
            proc Count(id, n, top: Nat) =
              (n + 1 < top) -> tick(id) . Count(id, n + 1, top) <> wrap(id) . Count(id, 0, top);
            init allow({tick, wrap}, Count(0, 0, {{size}}) || Count(1, 0, 30) || Count(2, 0, 30));
            """;

    private static string Arbiter(int size)
    {
        static string Client(int i) =>
            $"VAR waits{i} : boolean; holds{i} : boolean; "
            + $"ASSIGN init(waits{i}) := FALSE; next(waits{i}) := (waits{i} | request[{i}]) & !grant[{i}]; "
            + $"init(holds{i}) := FALSE; next(holds{i}) := grant[{i}];";

        // Two neighbours never hold together, and never both wait while the clients on either side of them hold.
        string Requirement(int i) =>
            $"INVARSPEC !(holds{i} & holds{i + 1}) & !(waits{i} & waits{i + 1} & !holds{i} & !holds{i + 1} "
            + $"& holds{(i + 2) % size} & holds{(i + size - 1) % size})";

        return $"""
            MODULE main
            IVAR grant : array 0..{size - 1} of boolean; request : array 0..{size - 1} of boolean;
            {Lines(size, Client)}
            {Lines(size - 1, Requirement)}
            """;
    }

    private static string Machine(int size) =>
        $"""
            MODULE main
            IVAR start : boolean;
            VAR left : 0..{size};
            ASSIGN init(left) := 0; next(left) := left > 0 ? left - 1 : start ? {size} : 0;
            """;

    /// <param name="Engine">The engine that it exercises.</param>
    /// <param name="Description">What the table says of it.</param>
    /// <param name="Size">The smaller of its two sizes.</param>
    /// <param name="File">The model's file name, whose extension gives the language.</param>
    /// <param name="Generate">Writes the model for a size.</param>
    /// <param name="Arguments">Interlock's command and its options.</param>
    private sealed record Family(
        string Engine,
        string Description,
        int Size,
        string File,
        Func<int, string> Generate,
        string[] Arguments
    );
}
