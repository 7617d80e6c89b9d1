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
using Interlock.Languages.Preprocessing;
using Interlock.Languages.Promela;
using Interlock.Languages.Smv;
using Interlock.Languages.Vhdl;

namespace Interlock;

/// <summary>Hands files to the front end of their language.</summary>
internal static class FrontEnds
{
    private static readonly Language[] Languages =
    [
        new("smv", [".smv"], (request, diagnostics, budget) =>
            new SmvReader(request, diagnostics, budget).Read() is { } model
                ? new CircuitDesign(model)
                {
                    Reread = Rereading(request, (own, found, limits) => new SmvReader(own, found, limits).Read()),
                }
                : null
        ),
        new("promela", [".pml", ".pm", ".prom", ".prm", ".pr", ".promela", ".spin"], (request, diagnostics, budget) =>
            new PromelaReader(request, diagnostics, budget).Read() is { } model ? new ProcessDesign(model) : null
        ),
        Algebra("mcrl2", Calculus.Mcrl2, ".mcrl2"),
        Algebra("mucrl", Calculus.Mucrl, ".mcrl"),
        Algebra("ccs", Calculus.Ccs, ".ccs", ".cwb"),
        new("aut", [".aut"], (request, diagnostics, budget) =>
            new ProcessDesign(new AutReader(request, diagnostics, budget).Read())
        ),
        new("vhdl", [".vhd", ".vhdl", ".psl"], (request, diagnostics, budget) =>
            VhdlReader.Read(request, diagnostics, budget) is { Circuit.Interface: EntityInterface whole } model
                ? new CircuitDesign(model, (opening, own) => VhdlReader.Open(request, whole, opening, own))
                {
                    Reread = Rereading(request, VhdlReader.Read),
                }
                : null
        ),
        new("aiger", [".aag", ".aig"], (request, diagnostics, _) =>
            new CircuitDesign(new AigerReader(request, diagnostics).Read())
        ),
    ];

    private static string Names => string.Join(", ", Languages.Select(language => language.Name));

    /// <summary>What a check of a file starts with, if its extension tells.</summary>
    public static EngineKind? FirstTechnique(string path) =>
        Find(path)?.Name switch
        {
            null => null,
            "smv" => EngineKind.Bdd,
            "vhdl" or "aiger" => EngineKind.Sat,
            _ => EngineKind.Explicit,
        };

    public static bool IsModel(string path) => Find(path) is not null;

    public static SourceText ReadFile(SourceFiles files, string path, string? language) =>
        files.Read(path, mayBeBinary: (language ?? Find(path)?.Name)?.ToLowerInvariant() == "aiger");

    /// <summary>Reads the files that some others include, and nothing more of them. Mistakes are left for the real reading to report.</summary>
    public static void ReadIncludes(
        IReadOnlyList<SourceText> texts,
        SourceFiles files,
        IReadOnlyDictionary<string, string> definitions,
        string? language,
        Budget budget
    )
    {
        if ((language?.ToLowerInvariant() ?? Find(texts[0].Path)?.Name) is var name and ("smv" or "promela"))
        {
            Preprocessor preprocessor = new(
                name == "smv" ? CommentStyle.Smv : CommentStyle.C,
                definitions,
                new DiagnosticBag(),
                budget
            )
            {
                Files = files,
            };
            DeepStack.RunOnThreads(1, () => texts.ToList().ForEach(text => preprocessor.Run(text)));
        }
    }

    public static Design? Read(ReadRequest request, string? name, DiagnosticBag diagnostics, Budget budget)
    {
        if (request.Files.Count == 0)
        {
            throw new InputException(DiagnosticCode.BadCall, null, "no model was given");
        }

        var language = name is null
            ? LanguageOf(request.Files[0])
            : Array.Find(Languages, known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? throw new InputException(
                    DiagnosticCode.Unsupported,
                    null,
                    $"the language '{name}' is not supported",
                    $"Interlock reads: {Names}"
                );
        if (request.Reset is not null && language.Name != "vhdl")
        {
            throw new InputException(DiagnosticCode.BadCall, null, "--reset is for VHDL");
        }

        if (request.Files.All(file => string.IsNullOrWhiteSpace(file.Content)))
        {
            throw new InputException(
                DiagnosticCode.UnreadableFile,
                new SourceSpan(request.Files[0], 0, 0),
                $"'{request.Files[0].Path}' is empty",
                "write a model into it; 'interlock examples' gives some to start from"
            );
        }

        return name is null && request.Files.FirstOrDefault(file => LanguageOf(file) != language) is { } other
            ? throw new InputException(
                DiagnosticCode.BadCall,
                new SourceSpan(other, 0, 0),
                $"'{other.Path}' is in another language than '{request.Files[0].Path}'"
            )
            : language.Read(request, diagnostics, budget);
    }

    /// <summary>The errors of a reading, with their likely causes: a character that only looks right, or another language.</summary>
    public static List<Diagnostic> Explain(List<Diagnostic> errors, IReadOnlyList<SourceText> files, string? name)
    {
        foreach (
            var file in files.Where(file =>
                errors.Find(own => own.Severity == Severity.Error) is { } first
                && first.Is(DiagnosticCode.Preprocessor, DiagnosticCode.Syntax)
                && first.Location?.File == file.Path
            )
        )
        {
            if (
                (name?.ToLowerInvariant() ?? Find(file.Path)?.Name) is { } taken
                && LanguageSigns.Other(file, taken) is { } other
            )
            {
                string advice =
                    $"name it {Array.Find(Languages, known => known.Name == other)!.Extensions[0]}, or give --language {other}";
                return
                [
                    new Diagnostic(
                        Severity.Error,
                        DiagnosticCode.Syntax,
                        new SourceSpan(file, 0, 0),
                        $"'{file.Path}' was read as {taken}, but looks like {other}",
                        advice
                    ),
                    errors.Find(own => own.Severity == Severity.Error)!,
                ];
            }
        }

        return errors.ConvertAll(Lookalikes.Explain);
    }

    private static Func<IReadOnlyList<SourceText>, Budget, CircuitModel> Rereading(
        ReadRequest request,
        Func<ReadRequest, DiagnosticBag, Budget, CircuitModel?> read
    ) =>
        (expressions, budget) =>
        {
            DiagnosticBag diagnostics = new();
            var model = read(
                request with
                {
                    Expressions = expressions,
                    Formulas = [],
                    PropertyNames = [],
                },
                diagnostics,
                budget
            );
            return model is null || diagnostics.HasErrors
                ? throw new ModelException([.. diagnostics.Items.Where(own => own.Severity == Severity.Error)])
                : model;
        };

    private static Language Algebra(string name, Calculus calculus, params string[] extensions) =>
        new(name, extensions, (request, diagnostics, budget) =>
            new AlgebraReader(calculus, request, diagnostics, budget).Read() is { } model
                ? new ProcessDesign(model)
                : null
        );

    private static Language? Find(string path) =>
        Array.Find(Languages, language =>
            language.Extensions.Any(extension => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase))
        );

    private static Language LanguageOf(SourceText file) =>
        Find(file.Path)
        ?? throw new InputException(
            DiagnosticCode.Unsupported,
            new SourceSpan(file, 0, 0),
            $"the extension of '{file.Path}' is not that of a supported language",
            LanguageSigns.Other(file, null) is { } guess
                ? $"it looks like {guess}; say so with --language {guess}"
                : $"name it with --language: {Names}"
        );

    private sealed record Language(
        string Name,
        string[] Extensions,
        Func<ReadRequest, DiagnosticBag, Budget, Design?> Read
    );
}
