using System.Text.RegularExpressions;
using Interlock.Core.Actions;

namespace Interlock.Engines.Evidence.Checkers;

// Decides which labels need quotes in the text of a formula.
internal sealed partial class HmlFormula
{
    /// <summary>A label as an action formula: in quotes, unless the formula parser reads it as it is.</summary>
    public static string QuoteLabelIfNeeded(string label)
    {
        bool isPlain = PlainAction().IsMatch(label) && IsPlain(LabelPart.Parse(label), isAction: true);
        return isPlain ? label : ActionText.Quote(label);
    }

    /// <summary>Whether a part of a label has only lists, constants, and names that are no keywords.</summary>
    private static bool IsPlain(LabelPart part, bool isAction)
    {
        bool isConstant = !isAction && part.Kind == LabelPartKind.Atom && DataConstant().IsMatch(part.Name);

        // An action may start with the quote that marks a CCS output.
        bool isIdentifier = Identifier().IsMatch(isAction ? part.Name.TrimStart('\'') : part.Name);
        var keywords = isAction ? ActionKeyword() : DataKeyword();
        bool isName = isIdentifier && !keywords.IsMatch(part.Name);
        return (isConstant || isName || part.Kind == LabelPartKind.List)
            && part.Parts.All(argument => IsPlain(argument, isAction: false));
    }

    [GeneratedRegex(@"^'?[A-Za-z_][\w']*(\([\w', ()\[\]]+\))?$")]
    private static partial Regex PlainAction();

    [GeneratedRegex(@"^[A-Za-z_][A-Za-z0-9_']*$")]
    private static partial Regex Identifier();

    [GeneratedRegex(@"^(0|[1-9][0-9]*|true|false)$")]
    private static partial Regex DataConstant();

    [GeneratedRegex(@"^(true|false|val|forall|exists)$")]
    private static partial Regex ActionKeyword();

    [GeneratedRegex(
        @"^(true|false|if|r?head|r?tail|count|min|max|abs|succ|pred|exp|sqrt|floor|ceil|round|pick"
            + @"|(Pos|Nat|Int|Real|Set|Bag)2\w+)$"
    )]
    private static partial Regex DataKeyword();
}
