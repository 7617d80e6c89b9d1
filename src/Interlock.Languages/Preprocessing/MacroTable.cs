using System.Collections.Immutable;
using Interlock.Core;
using Interlock.Core.Text;

namespace Interlock.Languages.Preprocessing;

/// <summary>A macro; its parameters are null if it is used without parentheses.</summary>
internal sealed record Macro(string Name, List<string>? Parameters, List<Piece> Body)
{
    public const string RestParameter = "__VA_ARGS__";
}

/// <summary>The macros in force, and their expansion by C's rules: a piece never calls a macro that it came out of.</summary>
internal sealed class MacroTable(Budget budget)
{
    private const int MaxPiecesFromMacros = 5_000_000;

    private readonly Dictionary<string, Macro> _macros = [];
    private int _piecesFromMacros;

    public bool IsDefined(string name) => _macros.ContainsKey(name);

    public void Define(Macro macro) => _macros[macro.Name] = macro;

    public void Undefine(string name) => _macros.Remove(name);

    public List<Piece> Expand(List<Piece> input)
    {
        List<Piece> output = new(input.Count);
        Stack<Piece> pending = new(Enumerable.Reverse(input));
        while (pending.TryPop(out var piece))
        {
            if (piece.Kind != PieceKind.Identifier || !_macros.TryGetValue(piece.Text, out var macro) || piece.Hidden?.Contains(piece.Text) == true
                || (macro.Parameters is not null && pending.FirstOrDefault(next => !next.IsSpace)?.Text != "("))
            {
                output.Add(piece);
                continue;
            }

            InputException.ThrowIfTooDeep(piece.Place);
            var replacement = Replace(macro, piece, macro.Parameters is null ? [] : ReadArguments(macro, macro.Parameters, piece, pending));
            for (int i = replacement.Count - 1; i >= 0; i--)
            {
                pending.Push(replacement[i]);
            }

            budget.ThrowIfSpent();
            if ((_piecesFromMacros += replacement.Count + 1) > MaxPiecesFromMacros)
            {
                _piecesFromMacros = 0;
                throw new InputException(DiagnosticCode.TooLarge, piece.Place, $"macros expand to more than {MaxPiecesFromMacros:N0} tokens");
            }
        }

        return output;
    }

    public static List<Piece> Trim(IEnumerable<Piece> pieces)
    {
        List<Piece> trimmed = [.. pieces.SkipWhile(piece => piece.IsSpace)];
        return trimmed[..(trimmed.FindLastIndex(piece => !piece.IsSpace) + 1)];
    }

    private static List<List<Piece>> ReadArguments(Macro macro, List<string> parameters, Piece call, Stack<Piece> pending)
    {
        while (pending.Pop().Text != "(")
        {
        }

        bool takesRest = parameters is [.., Macro.RestParameter];
        List<List<Piece>> arguments = [[]];
        for (int depth = 0; ;)
        {
            if (!pending.TryPop(out var piece))
            {
                throw new InputException(DiagnosticCode.Preprocessor, call.Place, $"the arguments of the macro '{macro.Name}' never end", "add the missing ')'");
            }

            depth += piece.Text == "(" ? 1 : piece.Text == ")" ? -1 : 0;
            if (depth < 0)
            {
                break;
            }

            if (piece.Text == "," && depth == 0 && !(takesRest && arguments.Count == parameters.Count))
            {
                arguments.Add([]);
            }
            else
            {
                arguments[^1].Add(piece);
            }
        }

        arguments = arguments.ConvertAll(Trim);
        if (takesRest && arguments.Count == parameters.Count - 1)
        {
            arguments.Add([]);
        }

        return arguments.Count == parameters.Count || (parameters.Count == 0 && arguments is [[]]) ? arguments
            : throw new InputException(DiagnosticCode.Preprocessor, call.Place, $"the macro '{macro.Name}' takes {parameters.Count} argument(s), but is given {arguments.Count}");
    }

    private static string Quote(List<Piece> argument) =>
        $"\"{string.Concat(argument.Select(piece => piece.IsSpace ? " " : piece.Text.Replace("\\", "\\\\").Replace("\"", "\\\"")))}\"";

    private List<Piece> Replace(Macro macro, Piece call, List<List<Piece>> arguments)
    {
        var hidden = (call.Hidden ?? []).Push(macro.Name);
        List<Piece>? ArgumentAt(int index) =>
            index < macro.Body.Count && macro.Parameters?.IndexOf(macro.Body[index].Text) is >= 0 and int found ? arguments[found] : null;
        int NextSolid(int index) => macro.Body.FindIndex(index + 1, piece => !piece.IsSpace) is >= 0 and int found ? found : macro.Body.Count;

        List<Piece> result = [];
        bool paste = false, lastWasEmpty = true;
        for (int i = 0; i < macro.Body.Count; i++)
        {
            var piece = macro.Body[i] with { Place = call.Place, Hidden = hidden };
            int next = NextSolid(i);
            bool beforePaste = next < macro.Body.Count && macro.Body[next].Text == "##";
            if (piece.Text == "##" || (piece.IsSpace && (paste || beforePaste)))
            {
                paste |= piece.Text == "##";
                continue;
            }

            List<Piece> pieces = [piece];
            if (piece.Text == "#" && ArgumentAt(next) is { } quoted)
            {
                (pieces, i) = ([piece with { Kind = PieceKind.Quoted, Text = Quote(quoted) }], next);
            }
            else if (ArgumentAt(i) is { } argument)
            {
                var argumentHidden = ImmutableStack.CreateRange(hidden);
                pieces = (paste || beforePaste ? argument : Expand(argument)).ConvertAll(part =>
                    part with { Hidden = part.Hidden?.Contains(part.Text) == true ? argumentHidden.Push(part.Text) : argumentHidden });
            }

            bool isEmpty = pieces.Count == 0;
            if (paste && !lastWasEmpty && !isEmpty)
            {
                result[^1] = result[^1] with { Text = result[^1].Text + pieces[0].Text, Place = call.Place };
                pieces.RemoveAt(0);
            }

            result.AddRange(pieces);
            (lastWasEmpty, paste) = (isEmpty && (!paste || lastWasEmpty), false);
        }

        return result;
    }
}
