namespace Interlock.Benchmarks;

/// <summary>One family for each engine, at a size and at ten times that.</summary>
internal static class Growth
{
    private static readonly Family[] Families =
    [
        new(
            "BDD",
            "a ring of N processes with a token: exclusion and liveness",
            30,
            "ring.smv",
            Ring,
            ["check", "--engine", "bdd"]
        ),
        new(
            "SAT",
            "a ring of N processes with a token: exclusion",
            4,
            "ring.smv",
            Ring,
            ["check", "--engine", "sat", "--property", "exclusion"]
        ),
        new(
            "Explicit",
            "a counter to N beside two to 100: 10,000 N states",
            300,
            "counters.pml",
            Counters,
            ["explore"]
        ),
        new(
            "Minimisation",
            "the same in mCRL2, with counters to 30: 900 N states",
            300,
            "counters.mcrl2",
            Actions,
            ["explore", "--reduce", "strong"]
        ),
        new(
            "Games",
            "an arbiter for N clients",
            15,
            "arbiter.smv",
            Arbiter,
            ["synth", "--decide", "--controllable", "grant"]
        ),
        new(
            "Schedules",
            "a machine whose work takes N steps",
            1_000,
            "machine.smv",
            Machine,
            ["schedule", "--reward", "left = 1"]
        ),
    ];

    public static Figures Measure(Bench bench) =>
        new(
            PerformancePage.Table(
                ["Engine and family", "N", .. Timing.Headings],
                from family in Families
                from size in (int[])[family.Size, 10 * family.Size]
                select $"{(size == family.Size ? $"{family.Engine}: {family.Description}" : "")} | {size:N0} | {Run(bench, family, size).Cells}"
            )
        );

    private static Timing Run(Bench bench, Family family, int size)
    {
        string path = Path.Combine(bench.Scratch, family.File);
        File.WriteAllText(path, family.Text(size));
        return bench.TimeInterlock([family.Call[0], path, .. family.Call[1..]]) is var run && run.ExitCode == 0
            ? run
            : throw new InvalidDataException($"no right answer for {family.Description}: {run.Output}");
    }

    private static string Lines(int count, Func<int, string> line) =>
        string.Join('\n', Enumerable.Range(0, count).Select(line));

    private static string Ring(int size) =>
        $$"""
            MODULE station(token, onward)
            VAR busy : boolean;
            ASSIGN init(busy) := FALSE; next(busy) := token & !busy;
              next(token) := token & !busy; next(onward) := onward | (token & busy);
            FAIRNESS running
            MODULE main
            {{Lines(size, i =>
                $"VAR t{i} : boolean; s{i} : process station(t{i}, t{(i + 1) % size}); ASSIGN init(t{i}) := {(i == 0 ? "TRUE" : "FALSE")};"
            )}}
            INVARSPEC NAME exclusion := !(s0.busy & s{{size / 2}}.busy)
            SPEC AG AF s0.busy
            """;

    private static string Counters(int size) =>
        $$"""
            short a, b, c;
            active proctype count() { do :: d_step { a = (a + 1) % {{size}} } :: d_step { b = (b + 1) % 100 } :: d_step { c = (c + 1) % 100 } od }
            """;

    private static string Actions(int size) =>
        $$"""
            act tick, wrap: Nat;
            proc Count(id, n, top: Nat) = (n + 1 < top) -> tick(id) . Count(id, n + 1, top) <> wrap(id) . Count(id, 0, top);
            init allow({tick, wrap}, Count(0, 0, {{size}}) || Count(1, 0, 30) || Count(2, 0, 30));
            """;

    private static string Arbiter(int size) =>
        $$"""
            MODULE main
            IVAR grant : array 0..{{size - 1}} of boolean; request : array 0..{{size - 1}} of boolean;
            {{Lines(size, i =>
                $"VAR waits{i} : boolean; holds{i} : boolean; ASSIGN init(waits{i}) := FALSE; next(waits{i}) := (waits{i} | request[{i}]) & !grant[{i}]; init(holds{i}) := FALSE; next(holds{i}) := grant[{i}];"
            )}}
            {{Lines(size - 1, i =>
                $"INVARSPEC !(holds{i} & holds{i + 1}) & !(waits{i} & waits{i + 1} & !holds{i} & !holds{i + 1} & holds{(i + 2) % size} & holds{(i + size - 1) % size})"
            )}}
            """;

    private static string Machine(int size) =>
        $$"""
            MODULE main
            IVAR start : boolean;
            VAR left : 0..{{size}};
            ASSIGN init(left) := 0; next(left) := left > 0 ? left - 1 : start ? {{size}} : 0;
            """;

    private sealed record Family(
        string Engine,
        string Description,
        int Size,
        string File,
        Func<int, string> Text,
        string[] Call
    );
}
