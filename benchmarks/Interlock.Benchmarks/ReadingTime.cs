using System.Diagnostics;

namespace Interlock.Benchmarks;

/// <summary>The time to read a generated model in each language, at a size and at ten times that. The larger is at least ten times the corpus's largest file in that language.</summary>
internal static class Reading
{
    private const int FewestLines = 100_000;

    private static readonly (string Extension, Func<int, string> Text)[] Families =
    [
        (".smv", n =>
            $"MODULE main\nVAR v0 : 0..3;\n{Lines(n, i => $"VAR v{i} : 0..3; ASSIGN init(v{i}) := 0; next(v{i}) := v{i - 1} = 3 ? 0 : v{i - 1};")}\nINVARSPEC v{n} < 4"
        ),
        (".pml", n =>
            $"byte a, b;\nactive proctype p() {{\n{Lines(n, i => $"l{i}: if :: a < {i % 200} -> a++ :: else -> b = a; goto l{1 + (i / 2)} fi;")}\n}}"
        ),
        (".mcrl2", n =>
            $"act a, b: Nat;\n{Lines(n, i => $"proc P{i}(x: Nat) = (x < {i}) -> a(x) . P{(i % n) + 1}(x + 1) <> b({i}) . P1(0);")}\ninit P1(0);"
        ),
        (".mcrl", n =>
            $"sort Bool func T, F: -> Bool\nact a, b: Bool\n{Lines(n, i => $"proc P{i}(x: Bool) = a(x) . P{(i % n) + 1}(F) <| x |> b(x) . P1(T)")}\ninit P1(T)"
        ),
        (".ccs", n => $"{Lines(n, i => $"agent P{i} = a.P{(i % n) + 1} + 'b.P1;")}\nagent Main = P1;"),
        (".vhd", n =>
            $"entity e is port (clk, s0 : in bit); end;\narchitecture r of e is\n{Lines(n / 2, i => $"signal s{i} : bit := '0';")}\nbegin\n{Lines(n / 2, i => $"s{i} <= s{i - 1} xor s{i / 2} when rising_edge(clk);")}\nend;"
        ),
        (".aag", n =>
            $"aag {n + 2} 2 0 1 {n}\n2\n4\n{2 * (n + 2)}\n{Lines(n, i => $"{2 * (i + 2)} {(2 * (i + 1)) + 1} {2 * (1 + (i / 2))}")}\n"
        ),
        (".aut", n => $"des (0, {n}, {n + 1})\n{Lines(n, i => $"({i - 1}, \"send({i % 100})\", {i})")}\n"),
    ];

    public static Figures Measure(Bench bench) =>
        new(
            PerformancePage.Table(
                ["Language", "Lines", "MB", "Time (s)", "A tenth of it (s)"],
                Families.Select(family =>
                {
                    long largest = Directory
                        .GetFiles(bench.Corpus, $"*{family.Extension}", SearchOption.AllDirectories)
                        .Select(path => new FileInfo(path).Length)
                        .DefaultIfEmpty()
                        .Max();
                    int lines =
                        FewestLines * (int)Math.Max(1, Math.Ceiling(10.0 * largest / family.Text(FewestLines).Length));
                    string text = family.Text(lines);
                    return $"`{family.Extension}` | {lines:N0} | {text.Length / 1e6:0.0} | {Seconds(text, family.Extension):0.00} | {Seconds(family.Text(lines / 10), family.Extension):0.00}";
                })
            )
        );

    private static string Lines(int count, Func<int, string> line) =>
        string.Join('\n', Enumerable.Range(1, count).Select(line));

    private static double Seconds(string text, string extension) =>
        Enumerable
            .Range(0, 2)
            .Min(_ =>
            {
                GC.Collect();
                var clock = Stopwatch.StartNew();
                Model.Parse(text, $"generated{extension}", new LoadOptions { Timeout = TimeSpan.FromMinutes(1) });
                return clock.Elapsed.TotalSeconds;
            });
}
