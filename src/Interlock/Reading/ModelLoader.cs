using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Languages;

namespace Interlock;

/// <summary>
/// Reads a model: turns the user's options into a request, runs the front end within the limits, and turns its errors
/// into a <see cref="ModelException"/>.
/// </summary>
internal sealed class ModelLoader(LoadOptions options, CancellationToken cancellation)
{
    private readonly DiagnosticBag _diagnostics = new();

    /// <summary>The caller's source of files, or else a fresh view of the disk.</summary>
    private SourceFiles Files => options.Files ?? new SourceFiles();

    public LoadedModel Load(IEnumerable<string> paths)
    {
        List<SourceText> files = [];
        foreach (string path in paths)
        {
            _diagnostics.Attempt(() => files.Add(FrontEnds.ReadFile(Files, path, options.Language)));
        }

        if (_diagnostics.HasErrors)
        {
            throw new ModelException(_diagnostics.Items);
        }

        return Read(files);
    }

    public LoadedModel Read(List<SourceText> files) => Read(RequestFor(files));

    public LoadedModel Read(ReadRequest request)
    {
        List<SourceText> files = [.. request.Files];
        var design = RunFrontEnd(request);
        var diagnostics = InOrderOf(files);
        if (design is null || _diagnostics.HasErrors)
        {
            throw new ModelException(FrontEnds.Explain(diagnostics, files, options.Language));
        }

        return new LoadedModel(design, request, options.Language, diagnostics) { Command = options.Command };
    }

    /// <summary>
    /// Names formulas by their kind and their number within it: <c>ctl_1</c>, <c>ctl_2</c>, <c>ltl_1</c>.
    /// </summary>
    private static List<GivenFormula> Numbered(IReadOnlyList<PropertyText> formulas)
    {
        List<GivenFormula> numbered = [];
        Dictionary<string, int> counts = [];
        foreach (var formula in formulas)
        {
            string kind = formula.Kind.ToString().ToLowerInvariant();
            counts[kind] = counts.GetValueOrDefault(kind) + 1;
            SourceText text = new($"--{kind}", formula.Text);
            numbered.Add(new GivenFormula($"{kind}_{counts[kind]}", formula.Kind, text));
        }

        return numbered;
    }

    private ReadRequest RequestFor(List<SourceText> files)
    {
        var modalFormulas = ReadFormulaFiles();
        if (modalFormulas.Count > 0 && options.Formulas is { Count: > 0 })
        {
            const string Message = "formulas of the µ-calculus cannot be checked together with others";
            _diagnostics.Error(DiagnosticCode.BadCall, null, Message);
        }

        bool keepsOwnProperties = options.Formulas is null && modalFormulas.Count == 0;
        return new ReadRequest(files)
        {
            Definitions = options.Definitions,
            Includes = Files,
            Top = options.Top,
            Reset = options.Reset,
            PropertyNames = options.PropertyNames,
            Formulas = keepsOwnProperties ? null : Numbered(options.Formulas ?? []),
            ModalFormulas = modalFormulas,
        };
    }

    private List<(string Name, SourceText Text)> ReadFormulaFiles()
    {
        List<(string Name, SourceText Text)> formulas = [];
        foreach (string path in options.FormulaFiles)
        {
            _diagnostics.Attempt(() => formulas.Add((Path.GetFileNameWithoutExtension(path), Files.Read(path))));
        }

        return formulas;
    }

    private Design? RunFrontEnd(ReadRequest request)
    {
        Budget budget = new(options.Timeout, null, cancellation);
        Design? ReadDesign() => FrontEnds.Read(request, options.Language, _diagnostics, budget);

        Design? design = null;
        try
        {
            // A half-read model is of no use, so a front end gets no time to wind up.
            _diagnostics.Attempt(() => design = DeepStack.Run(ReadDesign, budget, grace: TimeSpan.Zero));
        }
        catch (Exception limit) when (limit is LimitException or OutOfMemoryException)
        {
            throw new OperationCanceledException(LimitException.ReasonOf(limit), cancellation);
        }

        return design;
    }

    /// <summary>The diagnostics by file and line. Those about other files, or about none, come last.</summary>
    private List<Diagnostic> InOrderOf(List<SourceText> files)
    {
        int FileIndex(Diagnostic diagnostic)
        {
            int index = files.FindIndex(file => file.Path == diagnostic.Location?.File);
            return index < 0 ? int.MaxValue : index;
        }

        return [.. _diagnostics.Items.OrderBy(FileIndex).ThenBy(diagnostic => diagnostic.Location?.Line)];
    }
}
