using System.Diagnostics;

namespace Interlock.Benchmarks;

/// <summary>
/// The time to read a generated model in each language, and one of a tenth of its size, which shows whether the time
/// grows linearly. The larger is at least ten times the size of the corpus's largest file in that language.
/// </summary>
internal static class ReadingTime
{
    /// <summary>The larger model's number of lines is a multiple of this.</summary>
    private const int LineUnit = 100_000;

    /// <summary>The quickest run counts, since the first also compiles the reader.</summary>
    private const int Runs = 2;

    private static readonly (string Extension, Func<int, string> Generate)[] Languages =
    [
        (".smv", Smv),
        (".pml", Promela),
        (".mcrl2", Mcrl2),
        (".mcrl", MuCrl),
        (".ccs", Ccs),
        (".vhd", Vhdl),
        (".aag", Aiger),
        (".aut", Aldebaran),
    ];

    public static Figures Measure(Bench bench)
    {
        List<string> rows = [];
        foreach (var (extension, generate) in Languages)
        {
            double units = Math.Ceiling(10.0 * LargestFileSize(bench, extension) / generate(LineUnit).Length);
            int lines = LineUnit * (int)Math.Max(1, units);
            string text = generate(lines);
            double seconds = SecondsToRead(text, extension);
            double secondsForTenth = SecondsToRead(generate(lines / 10), extension);
            rows.Add($"`{extension}` | {lines:N0} | {text.Length / 1e6:0.0} | {seconds:0.00} | {secondsForTenth:0.00}");
        }

        return new Figures(PerformancePage.Table(["Language", "Lines", "MB", "Time (s)", "A tenth of it (s)"], rows));
    }

    private static long LargestFileSize(Bench bench, string extension)
    {
        string[] files = Directory.GetFiles(bench.Corpus, $"*{extension}", SearchOption.AllDirectories);
        return files.Select(path => new FileInfo(path).Length).DefaultIfEmpty().Max();
    }

    private static double SecondsToRead(string text, string extension)
    {
        double quickest = double.PositiveInfinity;
        for (int run = 0; run < Runs; run++)
        {
            GC.Collect();
            var clock = Stopwatch.StartNew();
            Model.Parse(text, $"generated{extension}", new LoadOptions { Timeout = TimeSpan.FromMinutes(1) });
            quickest = Math.Min(quickest, clock.Elapsed.TotalSeconds);
        }

        return quickest;
    }

    /// <summary>The lines for the numbers from 1 to a count.</summary>
    private static string Lines(int count, Func<int, string> line) =>
        string.Join('\n', Enumerable.Range(1, count).Select(line));

    private static string Smv(int size)
    {
        static string Variable(int i) =>
            $"VAR v{i} : 0..3; ASSIGN init(v{i}) := 0; next(v{i}) := v{i - 1} = 3 ? 0 : v{i - 1};";

        return $"MODULE main\nVAR v0 : 0..3;\n{Lines(size, Variable)}\nINVARSPEC v{size} < 4";
    }

    private static string Promela(int size)
    {
        static string Statement(int i) => $"l{i}: if :: a < {i % 200} -> a++ :: else -> b = a; goto l{1 + (i / 2)} fi;";

        return $"byte a, b;\nactive proctype p() {{\n{Lines(size, Statement)}\n}}";
    }

    private static string Mcrl2(int size)
    {
        string Process(int i) => $"proc P{i}(x: Nat) = (x < {i}) -> a(x) . P{(i % size) + 1}(x + 1) <> b({i}) . P1(0);";

        return $"act a, b: Nat;\n{Lines(size, Process)}\ninit P1(0);";
    }

    private static string MuCrl(int size)
    {
        string Process(int i) => $"proc P{i}(x: Bool) = a(x) . P{(i % size) + 1}(F) <| x |> b(x) . P1(T)";

        return $"sort Bool func T, F: -> Bool\nact a, b: Bool\n{Lines(size, Process)}\ninit P1(T)";
    }

    private static string Ccs(int size)
    {
        string Agent(int i) => $"agent P{i} = a.P{(i % size) + 1} + 'b.P1;";

        return $"{Lines(size, Agent)}\nagent Main = P1;";
    }

    private static string Vhdl(int size)
    {
        string signals = Lines(size / 2, i => $"signal s{i} : bit := '0';");
        string registers = Lines(size / 2, i => $"s{i} <= s{i - 1} xor s{i / 2} when rising_edge(clk);");
        return "entity e is port (clk, s0 : in bit); end;\n"
            + $"architecture r of e is\n{signals}\nbegin\n{registers}\nend;";
    }

    /// <summary>Two inputs and a chain of AND gates, of which the last is the output.</summary>
    private static string Aiger(int size)
    {
        static string Gate(int i) => $"{2 * (i + 2)} {(2 * (i + 1)) + 1} {2 * (1 + (i / 2))}";

        int lastVariable = size + 2;
        return $"aag {lastVariable} 2 0 1 {size}\n2\n4\n{2 * lastVariable}\n{Lines(size, Gate)}\n";
    }

    private static string Aldebaran(int size)
    {
        static string Transition(int i) => $"({i - 1}, \"send({i % 100})\", {i})";

        return $"des (0, {size}, {size + 1})\n{Lines(size, Transition)}\n";
    }
}
