using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Engines.Checking;
using Interlock.Languages;
using Interlock.Languages.Aiger;
using Interlock.Languages.Algebra;
using Interlock.Languages.Algebra.Syntax;
using Interlock.Languages.Aut;
using Interlock.Languages.Cif;
using Interlock.Languages.Preprocessing;
using Interlock.Languages.Promela;
using Interlock.Languages.Smv;
using Interlock.Languages.Vhdl;

namespace Interlock;

/// <summary>
/// The table of languages. It hands files to their front end, and wraps what that delivers in a <see cref="Design"/>.
/// </summary>
internal static class FrontEnds
{
    private static readonly Language[] Languages =
    [
        new("smv", [".smv"], EngineKind.Bdd, ReadSmv),
        new("promela", [".pml", ".pm", ".prom", ".prm", ".pr", ".promela", ".spin"], EngineKind.Explicit, ReadPromela),
        ProcessAlgebra("mcrl2", [".mcrl2"], Calculus.Mcrl2),
        ProcessAlgebra("mucrl", [".mcrl"], Calculus.Mucrl),
        ProcessAlgebra("ccs", [".ccs", ".cwb"], Calculus.Ccs),
        new("aut", [".aut"], EngineKind.Explicit, ReadAut),
        new("vhdl", [".vhd", ".vhdl", ".psl"], EngineKind.Sat, ReadVhdl),
        new("cif", [".cif"], EngineKind.Bdd, ReadCif),
        new("aiger", [".aag", ".aig"], EngineKind.Sat, (request, diagnostics, _) => ReadAiger(request, diagnostics)),
    ];

    private static string Names => string.Join(", ", Languages.Select(language => language.Name));

    /// <summary>The language that a file's extension stands for, if any.</summary>
    public static Language? ByExtension(string path) => Array.Find(Languages, language => language.HasFile(path));

    public static bool IsModel(string path) => ByExtension(path) is not null;

    public static SourceText ReadFile(SourceFiles files, string path, string? language) =>
        files.Read(path, mayBeBinary: LanguageName(path, language) == "aiger");

    /// <summary>
    /// Reads the files that some others include, and nothing more of them. Mistakes are left for the real reading to
    /// report.
    /// </summary>
    public static void ReadIncludes(
        IReadOnlyList<SourceText> texts,
        SourceFiles files,
        IReadOnlyDictionary<string, string> definitions,
        string? language,
        Budget budget
    )
    {
        string? name = language?.ToLowerInvariant() ?? ByExtension(texts[0].Path)?.Name;
        if (name == "cif")
        {
            DeepStack.RunOnThreads(1, () => CifReader.ReadImports(texts, files));
        }

        if (name is not ("smv" or "promela"))
        {
            return;
        }

        var comments = name == "smv" ? CommentStyle.Smv : CommentStyle.C;
        Preprocessor preprocessor = new(comments, definitions, new DiagnosticBag(), budget) { Files = files };
        void PreprocessAll()
        {
            foreach (var text in texts)
            {
                preprocessor.Run(text);
            }
        }

        DeepStack.RunOnThreads(1, PreprocessAll);
    }

    /// <summary>Reads a model in the language with some name or, with none, in that of its files' extensions.</summary>
    public static Design? Read(ReadRequest request, string? name, DiagnosticBag diagnostics, Budget budget)
    {
        if (request.Files.Count == 0)
        {
            throw new InputException(DiagnosticCode.BadCall, null, "no model was given");
        }

        var first = request.Files[0];
        var language = name is null ? LanguageOf(first) : LanguageNamed(name);
        if (request.Reset is not null && language.Name != "vhdl")
        {
            throw new InputException(DiagnosticCode.BadCall, null, "--reset is for VHDL");
        }

        if (request.Files.All(file => string.IsNullOrWhiteSpace(file.Content)))
        {
            const string Hint = "write a model into it; 'interlock examples' gives some to start from";
            throw new InputException(DiagnosticCode.UnreadableFile, StartOf(first), $"'{first.Path}' is empty", Hint);
        }

        if (name is null && request.Files.FirstOrDefault(file => LanguageOf(file) != language) is { } other)
        {
            string message = $"'{other.Path}' is in another language than '{first.Path}'";
            throw new InputException(DiagnosticCode.BadCall, StartOf(other), message);
        }

        return language.Read(request, diagnostics, budget);
    }

    /// <summary>
    /// The errors of a reading, with their likely causes: a character that only looks right, or another language.
    /// </summary>
    public static List<Diagnostic> Explain(List<Diagnostic> errors, IReadOnlyList<SourceText> files, string? name)
    {
        var first = errors.Find(error => error.Severity == Severity.Error);
        if (first is not null && WrongLanguage(first, files, name) is { } cause)
        {
            return [cause, first];
        }

        return errors.ConvertAll(Lookalikes.Explain);
    }

    /// <summary>An error that says so, if a syntax error lies in a file that looks like another language.</summary>
    private static Diagnostic? WrongLanguage(Diagnostic error, IReadOnlyList<SourceText> files, string? name)
    {
        var file = files.FirstOrDefault(file => file.Path == error.Location?.File);
        if (file is null || !error.Is(DiagnosticCode.Preprocessor, DiagnosticCode.Syntax))
        {
            return null;
        }

        if (LanguageName(file.Path, name) is not { } taken || LanguageSigns.Other(file, taken) is not { } guess)
        {
            return null;
        }

        string message = $"'{file.Path}' was read as {taken}, but looks like {guess}";
        string hint = $"name it {LanguageNamed(guess).Extensions[0]}, or give --language {guess}";
        return new Diagnostic(Severity.Error, DiagnosticCode.Syntax, StartOf(file), message, hint);
    }

    private static string? LanguageName(string path, string? given) =>
        given?.ToLowerInvariant() ?? ByExtension(path)?.Name;

    private static Language LanguageNamed(string name)
    {
        var language = Array.Find(Languages, known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (language is null)
        {
            string message = $"the language '{name}' is not supported";
            throw new InputException(DiagnosticCode.Unsupported, null, message, $"Interlock reads: {Names}");
        }

        return language;
    }

    private static Language LanguageOf(SourceText file)
    {
        if (ByExtension(file.Path) is { } language)
        {
            return language;
        }

        string message = $"the extension of '{file.Path}' is not that of a supported language";
        string hint = LanguageSigns.Other(file, takenFor: null) is { } guess
            ? $"it looks like {guess}; say so with --language {guess}"
            : $"name it with --language: {Names}";
        throw new InputException(DiagnosticCode.Unsupported, StartOf(file), message, hint);
    }

    private static SourceSpan StartOf(SourceText file) => new(file, 0, 0);

    private static Design? ReadSmv(ReadRequest request, DiagnosticBag diagnostics, Budget budget)
    {
        static CircuitModel? ReadModel(ReadRequest request, DiagnosticBag diagnostics, Budget budget) =>
            new SmvReader(request, diagnostics, budget).Read();

        var model = ReadModel(request, diagnostics, budget);
        return model is null ? null : new CircuitDesign(model) { Rereader = new CircuitRereader(request, ReadModel) };
    }

    private static Design? ReadVhdl(ReadRequest request, DiagnosticBag diagnostics, Budget budget)
    {
        var model = VhdlReader.Read(request, diagnostics, budget);
        if (model?.Circuit.Interface is not EntityInterface entity)
        {
            return null;
        }

        return new CircuitDesign(model)
        {
            Rereader = new CircuitRereader(request, VhdlReader.Read),
            OpenContracts = (wanted, limits) => VhdlReader.Open(request, entity, wanted, limits),
        };
    }

    private static Design? ReadCif(ReadRequest request, DiagnosticBag diagnostics, Budget budget) =>
        new CifReader(request, diagnostics, budget).Read() is { } model ? new EventDesign(model.Circuit, model) : null;

    private static Design ReadAiger(ReadRequest request, DiagnosticBag diagnostics) =>
        new CircuitDesign(new AigerReader(request, diagnostics).Read());

    private static Design? ReadPromela(ReadRequest request, DiagnosticBag diagnostics, Budget budget) =>
        new PromelaReader(request, diagnostics, budget).Read() is { } model ? new ProcessDesign(model) : null;

    private static Design ReadAut(ReadRequest request, DiagnosticBag diagnostics, Budget budget) =>
        new ProcessDesign(new AutReader(request, diagnostics, budget).Read());

    private static Language ProcessAlgebra(string name, string[] extensions, Calculus calculus)
    {
        Design? ReadAlgebra(ReadRequest request, DiagnosticBag diagnostics, Budget budget)
        {
            var model = new AlgebraReader(calculus, request, diagnostics, budget).Read();
            return model is null ? null : new ProcessDesign(model);
        }

        return new Language(name, extensions, EngineKind.Explicit, ReadAlgebra);
    }
}
