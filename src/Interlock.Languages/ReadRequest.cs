using Interlock.Core.Logic;
using Interlock.Core.StateSpaces;
using Interlock.Core.Text;

namespace Interlock.Languages;

/// <summary>
/// What a front end is asked to read: the files and the options, with the checks of them that all languages share.
/// </summary>
internal sealed record ReadRequest(IReadOnlyList<SourceText> Files)
{
    /// <summary>How many of a model's properties a hint lists.</summary>
    private const int MaxListedProperties = 10;

    /// <summary>The macros or parameters that are set with <c>-D</c>.</summary>
    public IReadOnlyDictionary<string, string> Definitions { get; init; } = new Dictionary<string, string>();

    /// <summary>Reads the files that are included.</summary>
    public SourceFiles Includes { get; init; } = new();

    /// <summary>The name of the top module, entity or process, if the user chose one.</summary>
    public string? Top { get; init; }

    /// <summary>The reset input to start from; if empty, it is to be found.</summary>
    public string? Reset { get; init; }

    /// <summary>Properties to take in place of the model's own. With an empty list, no property is read.</summary>
    public IReadOnlyList<GivenFormula>? Formulas { get; init; }

    /// <summary>Sets of states that must stay within reach. Each is one more property, beside the others.</summary>
    public IReadOnlyList<GivenMarking> Markings { get; init; } = [];

    /// <summary>The <see cref="Markings"/>, for a language that has CTL.</summary>
    public IEnumerable<GivenFormula> AddedFormulas => Markings.Select(marking => marking.AsFormula());

    /// <summary>Formulas of the modal µ-calculus, to take in place of the model's own properties.</summary>
    public IReadOnlyList<(string Name, SourceText Text)> ModalFormulas { get; init; } = [];

    /// <summary>Expressions to evaluate in the top module.</summary>
    public IReadOnlyList<SourceText> Expressions { get; init; } = [];

    /// <summary>The properties to keep; all if empty.</summary>
    public IReadOnlyList<string> PropertyNames { get; init; } = [];

    /// <summary>Reports each wanted name that is not among a model's properties.</summary>
    public static void ReportUnknownProperties(
        IEnumerable<string> wanted,
        IReadOnlyCollection<string> known,
        DiagnosticBag diagnostics
    )
    {
        foreach (string unknown in wanted.Except(known))
        {
            string hint = Spelling.Suggest(unknown, known) ?? ListProperties(known);
            diagnostics.Error(DiagnosticCode.BadCall, null, $"there is no property '{unknown}'", hint);
        }
    }

    /// <summary>The wanted ones among a model's properties.</summary>
    public List<T> SelectProperties<T>(List<T> properties, Func<T, string> nameOf, DiagnosticBag diagnostics)
    {
        ReportUnknownProperties(PropertyNames, [.. properties.Select(nameOf)], diagnostics);
        return PropertyNames.Count == 0
            ? properties
            : properties.FindAll(property => PropertyNames.Contains(nameOf(property)));
    }

    /// <summary>What is checked of a model of actions when there is no formula.</summary>
    public List<SpaceProperty> DefaultActionProperties(DiagnosticBag diagnostics)
    {
        if (Formulas is not null)
        {
            return [];
        }

        const string text = "something must always be able to happen, until the model ends";
        SpaceProperty deadlockFreedom = new("deadlock", "safety", text, null)
        {
            NeedsNoObserver = true,
            Forbidden = StateFaults.Deadlock,
        };
        return SelectProperties([deadlockFreedom], property => property.Name, diagnostics);
    }

    /// <summary>Refuses formulas about actions, for a language that has none.</summary>
    public void RefuseModalFormulas(string model)
    {
        if (ModalFormulas is [var modal, ..])
        {
            throw new InputException(
                DiagnosticCode.Unsupported,
                new SourceSpan(modal.Text, 0, 0),
                $"the modal µ-calculus speaks of actions, which {model} does not have",
                "use --ctl or --ltl"
            );
        }
    }

    /// <summary>Refuses the options that mean nothing in a language.</summary>
    /// <param name="language">Its name, for the message.</param>
    /// <param name="top">Whether to refuse <c>--top</c>.</param>
    /// <param name="kinds">The kinds of formula to refuse.</param>
    public void RefuseOptions(string language, bool top, params PropertyKind[] kinds)
    {
        if (top && Top is not null)
        {
            throw new InputException(DiagnosticCode.BadCall, null, $"--top has no meaning for {language}");
        }

        var refused = Formulas?.FirstOrDefault(formula => kinds.Contains(formula.Kind));
        if (refused is not null)
        {
            // The text of a formula from the command line has the option as its path.
            var text = refused.Text;
            throw new InputException(
                DiagnosticCode.Unsupported,
                new SourceSpan(text, 0, text.Content.Length),
                $"{text.Path} is not supported for {language}"
            );
        }
    }

    private static string ListProperties(IReadOnlyCollection<string> names)
    {
        if (names.Count == 0)
        {
            return "the model has none";
        }

        string ellipsis = names.Count > MaxListedProperties ? ", ..." : "";
        return $"the model has {string.Join(", ", names.Take(MaxListedProperties))}{ellipsis}";
    }
}

/// <summary>A property from outside the model, in the model's language.</summary>
internal sealed record GivenFormula(string Name, PropertyKind Kind, SourceText Text);

/// <summary>Marked states from outside the model, as a condition in the model's language.</summary>
internal sealed record GivenMarking(string Name, SourceText Condition)
{
    public GivenFormula AsFormula() =>
        new(Name, PropertyKind.Ctl, new SourceText(Condition.Path, $"AG EF ({Condition.Content})"));
}
