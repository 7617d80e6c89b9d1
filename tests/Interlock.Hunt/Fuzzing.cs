using System.Text;
using System.Text.RegularExpressions;
using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Output.Json;
using Interlock.Output.Text;
using Interlock.Tests.Engines.Reference;
using Interlock.Tests.Support;
using SharpFuzz;

namespace Interlock.Hunt;

/// <summary>The readers as targets for AFL++. Whatever the bytes, a reader must give a model, or errors that can be shown.</summary>
internal static partial class Fuzzing
{
    private const int LargestSample = 6_000,
        MostSamples = 150,
        MostWords = 400;

    private static readonly Dictionary<string, string[]> Extensions = new()
    {
        ["smv"] = [".smv"],
        ["promela"] = [".pml", ".pm", ".prom"],
        ["mcrl2"] = [".mcrl2"],
        ["mucrl"] = [".mcrl"],
        ["ccs"] = [".ccs", ".cwb"],
        ["aut"] = [".aut"],
        ["vhdl"] = [".vhd", ".vhdl"],
        ["aiger"] = [".aag", ".aig"],
        ["mcf"] = [".mcf"],
        ["evidence"] = [".json"],
    };

    public static IEnumerable<string> Languages => Extensions.Keys;

    public static bool Knows(string language) => Extensions.ContainsKey(language);

    /// <summary>Fills a folder with an instrumented copy of this program, the first inputs, and their words.</summary>
    public static int Prepare(string language, string folder, string[] samples)
    {
        string program = Directory.CreateDirectory(Path.Combine(folder, "program")).FullName,
            inputs = Directory.CreateDirectory(Path.Combine(folder, "inputs")).FullName;
        Array.ForEach(Directory.GetFiles(AppContext.BaseDirectory), file =>
            File.Copy(file, Path.Combine(program, Path.GetFileName(file)))
        );
        Array.ForEach(["Interlock.Core.dll", "Interlock.Languages.dll", "Interlock.Output.dll"], file =>
            Fuzzer.Instrument(Path.Combine(program, file), _ => true, Options.Value)
        );
        List<byte[]> found =
        [
            .. samples
                .SelectMany(own => Directory.GetFiles(own, "*", SearchOption.AllDirectories))
                .Where(file => Extensions[language].Contains(Path.GetExtension(file)))
                .Select(File.ReadAllBytes),
        ];
        List<byte[]> first =
        [
            .. Written(language).Select(Encoding.UTF8.GetBytes),
            .. found.Where(bytes => bytes.Length is > 0 and <= LargestSample).Take(MostSamples),
        ];
        first.Index().ToList().ForEach(own => File.WriteAllBytes(Path.Combine(inputs, $"{own.Index}"), own.Item));
        var words = first
            .Concat(found)
            .SelectMany(bytes => Word().Matches(Encoding.Latin1.GetString(bytes)).Select(word => word.Value).Distinct())
            .CountBy(word => word)
            .OrderByDescending(own => own.Value)
            .Take(MostWords);
        File.WriteAllLines(Path.Combine(folder, "words"), words.Select(word => $"\"{word.Key}\""));
        return 0;
    }

    public static int Serve(string language)
    {
        Fuzzer.OutOfProcess.Run(input =>
        {
            using MemoryStream bytes = new();
            input.CopyTo(bytes);
            Read(language, bytes.ToArray());
        });
        return 0;
    }

    /// <summary>Says which of some inputs still throw, and where.</summary>
    public static int Retry(string language, string[] files)
    {
        var faults = files
            .Select(file => (File: file, Error: Xunit.Record.Exception(() => Read(language, File.ReadAllBytes(file)))))
            .Where(own => own.Error is not null)
            .ToList();
        faults
            .GroupBy(own =>
                $"{own.Error!.GetType().Name} {own.Error.StackTrace?.Split('\n').FirstOrDefault(line => line.Contains("Interlock.", StringComparison.Ordinal))}"
            )
            .ToList()
            .ForEach(kind =>
                Console.WriteLine(
                    $"{kind.Count()} x {kind.Key}\n    {kind.MinBy(own => new FileInfo(own.File).Length).File}"
                )
            );
        return faults.Count == 0 ? 0 : 1;
    }

    private static void Read(string language, byte[] bytes)
    {
        bool isBinary = language == "aiger" && bytes.AsSpan().StartsWith("aig "u8);
        SourceText text =
                new(
                    $"input{Extensions[language][0]}",
                    isBinary ? Encoding.Latin1.GetString(bytes) : Encodings.Decode(bytes),
                    isBinary
                ),
            system = new("system.mcrl2", "sort D = struct d1 | d2; act a, b; c: D; n: Nat; init a . b . c(d1) . n(1);");
        LoadOptions options = new()
        {
            Files = SourceFiles.Sealed([text, system]),
            Timeout = TimeSpan.FromSeconds(1),
            FormulaFiles = language == "mcf" ? [text.Path] : [],
        };
        IReadOnlyList<Diagnostic> diagnostics = [];
        try
        {
            _ =
                language != "evidence" ? Model.Load([language == "mcf" ? system.Path : text.Path], options)
                : EventLog.IsOne(text) ? new EventLog(text)
                : SavedEvidence.Certificate(text) ?? (object)SavedEvidence.Traces(text);
        }
        catch (Exception error) when (error is ModelException or InputException or OperationCanceledException)
        {
            diagnostics = error switch
            {
                ModelException wrong => wrong.Diagnostics,
                InputException wrong => [wrong.Diagnostic],
                _ => [],
            };
        }

        _ = diagnostics.SelectMany(DiagnosticText.Details).ToList();
    }

    /// <summary>Inputs for a start, whatever samples there are.</summary>
    private static IEnumerable<string> Written(string language) =>
        language switch
        {
            "smv" => Enumerable.Range(1, 5).Select(seed => new RandomModel(new Dice(seed), withCompassion: true).Text),
            "promela" => Enumerable
                .Range(1, 5)
                .Select(seed => new Tests.Languages.Promela.RandomProgram(new Dice(seed), hasAssertions: true).Text),
            "vhdl" => Enumerable
                .Range(1, 5)
                .Select(seed => new Tests.Languages.Vhdl.RandomDesign(new Dice(seed)).Text()),
            "mcrl2" =>
            [
                "sort S = struct x(n: Nat)?isX | y; map f: List(S) -> Nat; var l: List(S); eqn f(l) = #l; act a, b, c: Nat; proc P(i: Nat) = sum j: Nat . (j < 2) -> a(j) . P(i = j) <> delta; init allow({c}, comm({a | b -> c}, P(0) || b(f([y]))));",
            ],
            "mucrl" =>
            [
                "sort Bool func T, F: -> Bool map not: Bool -> Bool rew not(T) = F not(F) = T act a, b, c: Bool comm a | b = c proc P(x: Bool) = sum(y: Bool, a(y) . P(not(x)) <| x |> delta) init encap({a, b}, hide({c}, P(T) || b(T)))",
            ],
            "ccs" => ["set S = {a}; agent A = a.'b.A + tau.0; agent Main = (A | A[c/a]) \\ S;"],
            "aut" => ["des (0, 3, 2)\n(0, \"a(1, x)\", 1)\n(1, tau, 0)\n(1, i, 1)\n"],
            "aiger" =>
            [
                "aag 4 1 2 0 1 1 1 1 1\n2\n4 8 1\n6 7 6\n8\n3\n1\n5\n7\n8 2 5\ni0 go\nl0 on\nb0 bad\nc\nnote\n",
                "aig 3 1 1 1 1\n6\n6\n\u0002\u0002i0 x\n",
            ],
            "mcf" =>
            [
                "[true*] forall d: D . nu X(k: Nat = 0) . ([c(d) || a] X(k + 1) && val(k < 3)) || mu Y . <!b . (a + n(*))+> Y",
            ],
            _ =>
            [
                """{"schema":1,"name":"p","trace":{"steps":[{"action":"a","statement":"s","values":{"x":"1"}}],"loop":0,"loopAction":"a","note":"n"},"results":[{"name":"q"}]}""",
                """{"schema":1,"certificate":"schedule","start":"0","leadIn":[],"cycle":[{"process":0,"inputs":[1],"to":"0"}],"prices":[[1,1,1]],"order":[[1]],"nodes":[[0,0,1]],"layers":[{"value":0,"set":2}],"rate":[1,1],"levels":[],"potentials":{"0":0}}""",
                "interlock-log 1 Plant\nP(1) c!1\n",
            ],
        };

    [GeneratedRegex(@"#?[A-Za-z_]\w{1,20}|[-+*/<>=!&|:.?\[\]]{2,3}", RegexOptions.ECMAScript)]
    private static partial Regex Word();
}
