using System.Text;
using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Output.Json;
using Interlock.Output.Text;
using SharpFuzz;

namespace Interlock.Hunt;

/// <summary>
/// The readers as targets for AFL++. Whatever the bytes, a reader must give a model, or errors that can be shown. Any
/// other exception is a crash.
/// </summary>
internal static class FuzzTarget
{
    /// <summary>A formula is read against a model, and this one gives it some actions and sorts to name.</summary>
    private const string ModelForFormulas =
        "sort D = struct d1 | d2; act a, b; c: D; n: Nat; init a . b . c(d1) . n(1);";

    /// <summary>The file extensions of each language that can be fuzzed. An input gets the first.</summary>
    public static Dictionary<string, string[]> Extensions { get; } =
        new()
        {
            ["smv"] = [".smv"],
            ["promela"] = [".pml", ".pm", ".prom"],
            ["mcrl2"] = [".mcrl2"],
            ["mucrl"] = [".mcrl"],
            ["ccs"] = [".ccs", ".cwb"],
            ["aut"] = [".aut"],
            ["vhdl"] = [".vhd", ".vhdl"],
            ["aiger"] = [".aag", ".aig"],
            ["cif"] = [".cif"],
            ["mcf"] = [".mcf"],
            ["evidence"] = [".json"],
        };

    /// <summary>Reads the inputs that AFL++ sends, for as long as it runs.</summary>
    public static void Serve(string language) =>
        Fuzzer.OutOfProcess.Run(input =>
        {
            using MemoryStream bytes = new();
            input.CopyTo(bytes);
            Read(language, bytes.ToArray());
        });

    /// <summary>
    /// Reads some files again, and prints each kind of crash with its smallest input. Gives the exit code: 0 if there
    /// is none.
    /// </summary>
    public static int Triage(string language, string[] files)
    {
        List<(string File, Exception Error)> crashes = [];
        foreach (string file in files)
        {
            if (Xunit.Record.Exception(() => Read(language, File.ReadAllBytes(file))) is { } error)
            {
                crashes.Add((file, error));
            }
        }

        foreach (var kind in crashes.GroupBy(crash => KindOf(crash.Error), crash => crash.File))
        {
            string? smallest = kind.MinBy(file => new FileInfo(file).Length);
            Console.WriteLine($"{kind.Count()} x {kind.Key}\n    {smallest}");
        }

        return crashes.Count == 0 ? 0 : 1;
    }

    /// <summary>The type of an exception, and the innermost line of our code that it came from.</summary>
    private static string KindOf(Exception error)
    {
        string[] frames = error.StackTrace?.Split('\n') ?? [];
        string? ourFrame = Array.Find(frames, frame => frame.Contains("Interlock.", StringComparison.Ordinal));
        return $"{error.GetType().Name} {ourFrame}";
    }

    private static void Read(string language, byte[] bytes)
    {
        bool isBinary = language == "aiger" && bytes.AsSpan().StartsWith("aig "u8);
        string text = isBinary ? Encoding.Latin1.GetString(bytes) : Encodings.Decode(bytes);
        SourceText input = new($"input{Extensions[language][0]}", text, isBinary);
        foreach (var diagnostic in DiagnosticsOf(language, input))
        {
            // Showing an error must not throw either.
            _ = DiagnosticText.Details(diagnostic).ToList();
        }
    }

    /// <summary>Reads an input, and gives the diagnostics that it is rejected with, if it is.</summary>
    private static IReadOnlyList<Diagnostic> DiagnosticsOf(string language, SourceText input)
    {
        try
        {
            if (language == "evidence")
            {
                ReadEvidence(input);
            }
            else
            {
                ReadModel(input, isFormula: language == "mcf");
            }

            return [];
        }
        catch (ModelException rejection)
        {
            return rejection.Diagnostics;
        }
        catch (InputException rejection)
        {
            return [rejection.Diagnostic];
        }
        catch (OperationCanceledException)
        {
            // Running into the time limit is no crash.
            return [];
        }
    }

    private static Model ReadModel(SourceText input, bool isFormula)
    {
        SourceText model = new("system.mcrl2", ModelForFormulas);
        LoadOptions options = new()
        {
            // An input cannot include a file from the disk.
            Files = SourceFiles.Sealed([input, model]),
            Timeout = TimeSpan.FromSeconds(1),
            FormulaFiles = isFormula ? [input.Path] : [],
        };
        return Model.Load([isFormula ? model.Path : input.Path], options);
    }

    private static object ReadEvidence(SourceText input)
    {
        if (EventLog.IsOne(input))
        {
            return new EventLog(input);
        }

        return SavedEvidence.Certificate(input) ?? (object)SavedEvidence.Traces(input);
    }
}
