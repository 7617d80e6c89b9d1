using System.Text;
using System.Text.RegularExpressions;
using Interlock.Core.Actions;

namespace Interlock.Engines.Evidence.Checkers;

internal enum HmlOperator
{
    /// <summary>All the parts are true.</summary>
    All,
    Not,

    /// <summary>A step with the label leads to the part.</summary>
    Step,

    /// <summary>Internal steps, the label unless that is internal too, and more internal steps lead to the part.</summary>
    WeakStep,

    /// <summary>Internal steps through the first part lead to a step with the label, which may be no step if it is internal, to the second.</summary>
    Until,

    /// <summary>Internal steps can go on for ever through the part.</summary>
    Diverge,
}

/// <summary>A formula of Hennessy-Milner logic, or of its extension with "until", that tells two systems apart. Formulas share their parts.</summary>
internal sealed partial class HmlFormula(HmlOperator kind, int label, params HmlFormula[] parts)
{
    private const int LongestText = 100_000;

    public HmlOperator Kind => kind;

    public int Label => label;

    public HmlFormula[] Parts => parts;

    public static HmlFormula All(IEnumerable<HmlFormula> parts) =>
        parts.Distinct().ToArray() is var own && own is [var only] ? only : new(HmlOperator.All, 0, own);

    public static HmlFormula Not(HmlFormula part) =>
        part.Kind == HmlOperator.Not ? part.Parts[0] : new(HmlOperator.Not, 0, part);

    /// <summary>A label as an action formula.</summary>
    public static string Spell(string label)
    {
        bool isPlain = PlainAction().IsMatch(label) && IsPlain(LabelPart.Parse(label), isAction: true);
        return isPlain ? label : ActionText.Quote(label);
    }

    /// <summary>The formula as an <c>.mcf</c> file would have it; null if it is too long to be of use.</summary>
    public string? ToText(Func<int, string> spell)
    {
        StringBuilder text = new();
        int fixpoints = 0;
        void Write(HmlFormula formula)
        {
            var (own, action, variable) = (formula.Parts, spell(formula.Label), $"X{fixpoints}");
            fixpoints += formula.Kind >= HmlOperator.Until ? 1 : 0;
            object[] pieces =
                text.Length > LongestText
                    ? []
                    : formula.Kind switch
                    {
                        HmlOperator.All => own.Length == 0
                            ? ["true"]
                            : ["(", .. own.SelectMany(part => (object[])[" && ", part]).Skip(1), ")"],
                        HmlOperator.Not => ["!", own[0]],
                        HmlOperator.Step => [$"<{action}>", own[0]],
                        HmlOperator.WeakStep => [formula.Label == Lts.Tau ? "<tau*>" : $"<tau*.{action}.tau*>", own[0]],
                        HmlOperator.Until when formula.Label == Lts.Tau =>
                        [
                            $"(mu {variable}. ",
                            own[1],
                            " || (",
                            own[0],
                            $" && <tau>{variable}))",
                        ],
                        HmlOperator.Until =>
                        [
                            $"(mu {variable}. ",
                            own[0],
                            $" && (<tau>{variable} || <{action}>",
                            own[1],
                            "))",
                        ],
                        _ => [$"(nu {variable}. ", own[0], $" && <tau>{variable})"],
                    };
            Array.ForEach(pieces, piece =>
            {
                if (piece is HmlFormula part)
                {
                    Write(part);
                }
                else
                {
                    text.Append(piece);
                }
            });
        }

        Write(this);
        return text.Length > LongestText ? null : text.ToString();
    }

    /// <summary>
    /// Whether a formula reads it as itself: it has only lists, numerals, and names that mean nothing there.
    /// </summary>
    private static bool IsPlain(LabelPart part, bool isAction)
    {
        bool isLiteral = !isAction && part.Kind == LabelPartKind.Atom && Literal().IsMatch(part.Name);
        bool isName =
            Name().IsMatch(isAction ? part.Name.TrimStart('\'') : part.Name)
            && !(isAction ? ActionKeyword() : DataKeyword()).IsMatch(part.Name);
        return (isLiteral || isName || part.Kind == LabelPartKind.List)
            && part.Parts.All(inner => IsPlain(inner, false));
    }

    [GeneratedRegex(@"^'?[A-Za-z_][\w']*(\([\w', ()\[\]]+\))?$")]
    private static partial Regex PlainAction();

    [GeneratedRegex(@"^[A-Za-z_][A-Za-z0-9_']*$")]
    private static partial Regex Name();

    [GeneratedRegex(@"^(0|[1-9][0-9]*|true|false)$")]
    private static partial Regex Literal();

    [GeneratedRegex(@"^(true|false|val|forall|exists)$")]
    private static partial Regex ActionKeyword();

    [GeneratedRegex(
        @"^(true|false|if|r?head|r?tail|count|min|max|abs|succ|pred|exp|sqrt|floor|ceil|round|pick"
            + @"|(Pos|Nat|Int|Real|Set|Bag)2\w+)$"
    )]
    private static partial Regex DataKeyword();
}
