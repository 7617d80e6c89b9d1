using System.Text;
using Interlock.Core.Text;
using Interlock.Languages.Parsing;
using Interlock.Languages.Vhdl.Evaluation;
using Interlock.Languages.Vhdl.Syntax;
using Interlock.Languages.Vhdl.Values;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>Rewrites a directive of any instance in the names of the top. A signal becomes one of the top's that has the very same wires.</summary>
internal sealed class ContractText(VhdlElaborator design, TopEntity top)
{
    /// <summary>The directive with its keyword; null if it names something that the top cannot.</summary>
    /// <param name="directive">The directive.</param>
    /// <param name="scope">Where it stands.</param>
    /// <param name="seesSignals">Whether the top's architecture is in sight, or its ports alone.</param>
    public string? Of(Directive directive, Region scope, bool seesSignals) =>
        Rewritten(directive.Text, scope, seesSignals ? top.Scope : top.Scope.Outer!) is not { } text ? null
        : directive is { Keyword.Text: "assert", IsPlain: true } ? $"assert always ({text})"
        : $"{(directive.Keyword.Text == "strong" ? "strong fairness" : directive.Keyword.Text)} {text}";

    private static string? ConstantText(Typed? value) =>
        value is Bit or Number && Gates.PositionOf(value).ConstantValue is { } position
            ? position < 0
                ? $"({position})"
                : value.Type.Spell((long)position)
            : null;

    private string? Rewritten(string source, Region scope, Region outside)
    {
        var (tokens, text) = (
            new VhdlLexer(new SourceText("", source), new DiagnosticBag()).Scan(),
            new StringBuilder()
        );
        for (string before = ""; !tokens.AtEnd; )
        {
            var token = tokens.Take();
            bool isFormal = tokens.At("=>");
            object? meaning =
                token.Kind == TokenKind.Name && before is not ("." or "'") && !isFormal ? scope.Find(token.Text) : null;
            string? word =
                meaning is null || IsSame(meaning, outside.Find(token.Text))
                    ? token.Spelling()
                    : meaning switch
                    {
                        Storage { Kind: StorageKind.Signal } signal => Twin(signal, outside),
                        Storage constant => ConstantText(constant.Value),
                        Typed value => ConstantText(value),
                        ScopedDeclaration<PslDeclaration>
                        {
                            Declaration: { Parameters: [], Keyword.Text: "property" or "sequence" } named
                        } closure when Rewritten(named.Text, closure.Scope, outside) is { } body => named.Keyword.Text
                        == "sequence"
                            ? $"{{{body}}}"
                            : $"({body})",
                        _ => null,
                    };
            if (word is null)
            {
                return null;
            }

            text.Append(token.FollowsSpace ? " " : "").Append(word);
            before = token.Text;
        }

        return text.ToString().Trim();
    }

    private static bool IsSame(object own, object? other) =>
        own == other
        || (own, other) switch
        {
            (Overloads some, Overloads more) => some.Members.TrueForAll(more.Members.Contains),
            (LibraryName, LibraryName) => true,
            _ => false,
        };

    private string? Twin(Storage signal, Region outside)
    {
        bool IsWiredAs(Cell own, Cell other) =>
            own.Visible is not null
            && other.Visible is not null
            && own.Type.Accepts(other.Type)
            && own.Visible.Select(design.Wiring.Resolve).SequenceEqual(other.Visible.Select(design.Wiring.Resolve));
        bool IsPartAs(Cell own, Cell other) =>
            IsWiredAs(own, other) && own.Name[own.Owner.Name.Length..] == other.Name[other.Owner.Name.Length..];
        List<Storage> visible =
        [
            .. design
                .Declarer.Objects.Select(own => own.Storage)
                .Where(own => own.Kind == StorageKind.Signal && outside.Find(own.Name.ToLowerInvariant()) == own),
        ];
        return signal.Type.IsScalar
            ? visible.SelectMany(own => own.Cells).FirstOrDefault(cell => IsWiredAs(signal.Cells[0], cell))?.Name
            : visible
                .Find(own =>
                    signal.Type.Accepts(own.Type)
                    && own.Cells.Count == signal.Cells.Count
                    && signal.Cells.Zip(own.Cells).All(pair => IsPartAs(pair.First, pair.Second))
                )
                ?.Name;
    }
}
