using System.Text;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>
/// Rewrites a directive of any instance in the names of the top, word by word, so that it can stand in the contract of
/// the whole. A signal becomes one of the top's that has the very same wires, and a constant its value.
/// </summary>
internal sealed class ContractText(VhdlElaborator design, TopEntity top)
{
    /// <summary>The directive with its keyword; null if it names something that the top cannot.</summary>
    /// <param name="directive">The directive.</param>
    /// <param name="scope">Where it stands.</param>
    /// <param name="seesSignals">Whether the top's architecture is in sight, or its ports alone.</param>
    public string? Of(Directive directive, Region scope, bool seesSignals)
    {
        if (Rewritten(directive.Text, scope, seesSignals ? top.Scope : top.Scope.Outer!) is not { } text)
        {
            return null;
        }

        return directive switch
        {
            { IsVhdlAssertion: true } => $"assert always ({text})",
            { Keyword.Text: "strong" } => $"strong fairness {text}",
            _ => $"{directive.Keyword.Text} {text}",
        };
    }

    private static string? ConstantText(Typed? value)
    {
        if (value is not (Bit or Number) || ValueGates.PositionOf(value).ConstantValue is not { } position)
        {
            return null;
        }

        return position < 0 ? $"({position})" : value.Type.Spell((long)position);
    }

    private static bool MeansTheSame(object inside, object? outside) =>
        (inside, outside) switch
        {
            (Overloads some, Overloads more) => some.Members.TrueForAll(more.Members.Contains),
            (LibraryName, LibraryName) => true,
            _ => inside == outside,
        };

    /// <summary>What follows the name of a cell's object, such as an index.</summary>
    private static string SuffixOf(Cell cell) => cell.Name[cell.Owner.Name.Length..];

    private string? Rewritten(string source, Region scope, Region outside)
    {
        var tokens = new VhdlLexer(new SourceText("", source), new DiagnosticBag()).Scan();
        StringBuilder text = new();
        string previous = "";
        while (!tokens.AtEnd)
        {
            // A field, an attribute or a formal is not looked up in the region.
            var token = tokens.Take();
            bool isLookedUp = token.Kind == TokenKind.Name && previous is not ("." or "'") && !tokens.At("=>");
            object? meaning = isLookedUp ? scope.Find(token.Text) : null;
            bool stays = meaning is null || MeansTheSame(meaning, outside.Find(token.Text));
            if ((stays ? token.Spelling() : TextFor(meaning!, outside)) is not { } word)
            {
                return null;
            }

            text.Append(token.FollowsSpace ? " " : "").Append(word);
            previous = token.Text;
        }

        return text.ToString().Trim();
    }

    private string? TextFor(object meaning, Region outside) =>
        meaning switch
        {
            Storage { Kind: StorageKind.Signal } signal => SignalWiredAs(signal, outside),
            Storage constant => ConstantText(constant.Value),
            Typed value => ConstantText(value),
            ScopedDeclaration<PslDeclaration> named => WrittenOut(named.Declaration, named.Scope, outside),
            _ => null,
        };

    private string? WrittenOut(PslDeclaration named, Region scope, Region outside)
    {
        if (
            named is not { Parameters: [], Keyword.Text: "property" or "sequence" }
            || Rewritten(named.Text, scope, outside) is not { } body
        )
        {
            return null;
        }

        return named.Keyword.Text == "sequence" ? $"{{{body}}}" : $"({body})";
    }

    private string? SignalWiredAs(Storage signal, Region outside)
    {
        var inSight = design.Storage.Objects.FindAll(other =>
            other.Kind == StorageKind.Signal && outside.Find(other.Name.ToLowerInvariant()) == other
        );
        if (signal.Type.IsScalar)
        {
            return inSight
                .SelectMany(other => other.Cells)
                .FirstOrDefault(cell => HaveSameWires(signal.Cells[0], cell))
                ?.Name;
        }

        return inSight.Find(other => HaveSameParts(signal, other))?.Name;
    }

    /// <summary>The indices must agree too, since the text may select from the signal.</summary>
    private bool HaveSameParts(Storage first, Storage second) =>
        first.Type.Accepts(second.Type)
        && first.Cells.Count == second.Cells.Count
        && first
            .Cells.Zip(second.Cells)
            .All(pair => HaveSameWires(pair.First, pair.Second) && SuffixOf(pair.First) == SuffixOf(pair.Second));

    private bool HaveSameWires(Cell first, Cell second)
    {
        if (first.Visible is null || second.Visible is null || !first.Type.Accepts(second.Type))
        {
            return false;
        }

        // Resolving a wire adds its gates to the circuit, so this stops at the first difference.
        Func<Literal, Literal> resolve = design.Wiring.Resolve;
        return first.Visible.Select(resolve).SequenceEqual(second.Visible.Select(resolve));
    }
}
