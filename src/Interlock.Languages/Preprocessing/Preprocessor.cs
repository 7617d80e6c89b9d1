using Interlock.Core;
using Interlock.Core.Text;

namespace Interlock.Languages.Preprocessing;

/// <summary>The C preprocessor. Macros carry over from one text to the next, so a formula on the command line sees the model's.</summary>
internal sealed class Preprocessor
{
    private const int MaxIncludeDepth = 64;
    private const int MaxIncludes = 10_000;

    private static readonly string[] Directives = ["define", "undef", "include", "if", "ifdef", "ifndef", "elif", "else", "endif", "error", "warning"];

    private readonly CommentStyle _style;
    private readonly IReadOnlyDictionary<string, string> _overrides;
    private readonly DiagnosticBag _diagnostics;
    private readonly MacroTable _macros;
    private readonly HashSet<string> _mentioned = [];
    private readonly HashSet<string> _includedOnce = [];
    private int _includes;

    /// <summary>Creates a preprocessor with the user's definitions, which win over the files' own.</summary>
    public Preprocessor(CommentStyle style, IReadOnlyDictionary<string, string> overrides, DiagnosticBag diagnostics, Budget budget)
    {
        (_style, _overrides, _diagnostics, _macros) = (style, overrides, diagnostics, new MacroTable(budget));
        foreach (var (name, value) in overrides)
        {
            diagnostics.Attempt(() => _macros.Define(new Macro(name, null, MacroTable.Trim(new PieceScanner(new SourceText($"-D {name}", value), style).ReadLine()))));
        }
    }

    public SourceFiles Files { get; init; } = new();

    public ExpandedText Run(SourceText source)
    {
        List<Piece> output = [];
        _diagnostics.Attempt(() => ReadFile(source, output, depth: 0));
        return new ExpandedText(source, output);
    }

    /// <summary>A misspelt definition would leave the default in force, and another model would be checked than the one meant.</summary>
    public void WarnOfUnusedOverrides()
    {
        foreach (string name in _overrides.Keys.Where(name => !_mentioned.Contains(name)))
        {
            _diagnostics.Warn(DiagnosticCode.UnusedDefinition, null, $"-D {name} has no effect: the model never mentions '{name}'", Spelling.Suggest(name, _mentioned));
        }
    }

    private static InputException Error(Piece at, string message, string? hint = null) => new(DiagnosticCode.Preprocessor, at.Place, message, hint);

    private static string NameIn(List<Piece> operands, Piece directive) =>
        operands is [{ Kind: PieceKind.Identifier } name, ..] ? name.Text : throw Error(directive, $"#{directive.Text} needs a macro's name");

    private static Macro ReadMacro(List<Piece> operands, Piece directive)
    {
        string name = NameIn(operands, directive);
        if (operands is not [_, { Text: "(" }, ..])
        {
            return new Macro(name, null, MacroTable.Trim(operands.Skip(1)));
        }

        int close = operands.FindIndex(piece => piece.Text == ")");
        string list = close < 0 ? "(" : string.Concat(operands[2..close].Select(piece => piece.Text)).Trim();
        List<string> parameters = list.Length == 0 ? [] : [.. list.Split(',', StringSplitOptions.TrimEntries).Select(text => text == "..." ? Macro.RestParameter : text)];
        return parameters.All(text => text.Length > 0 && text.All(c => char.IsAsciiLetterOrDigit(c) || c == '_'))
            ? new Macro(name, parameters, MacroTable.Trim(operands.Skip(close + 1)))
            : throw Error(operands[1], $"the parameters of '{name}' must be names between commas, closed by ')'", "for a body that starts with '(', put a space before it");
    }

    private void ReadFile(SourceText source, List<Piece> output, int depth)
    {
        PieceScanner scanner = new(source, _style);
        Stack<Conditional> open = new();
        List<Piece> text = [];
        for (var line = scanner.ReadLine(); line.Count > 0; line = scanner.ReadLine())
        {
            if (_overrides.Count > 0)
            {
                _mentioned.UnionWith(line.Where(piece => piece.Kind == PieceKind.Identifier).Select(piece => piece.Text));
            }

            bool active = open.Count == 0 || open.Peek().Active;
            int first = line.FindIndex(piece => !piece.IsSpace);
            if (first < 0 || line[first].Text != "#")
            {
                text.AddRange(active ? line : []);
            }
            else if (MacroTable.Trim(line.Skip(first + 1)) is [var directive, .. var rest])
            {
                output.AddRange(_macros.Expand(text));
                text.Clear();
                var operands = MacroTable.Trim(rest);
                if (!FollowConditional(directive, operands, open, active) && active)
                {
                    Obey(directive, operands, output, depth);
                }
            }
        }

        output.AddRange(_macros.Expand(text));
        output.Add(new Piece(PieceKind.LineEnd, "\n", new SourceSpan(source, source.Content.Length, 0)));
        if (open.TryPeek(out var unclosed))
        {
            throw Error(unclosed.Start, $"this #{unclosed.Start.Text} has no #endif");
        }
    }

    private bool FollowConditional(Piece directive, List<Piece> operands, Stack<Conditional> open, bool active)
    {
        bool IsMet() => directive.Text switch
        {
            "ifdef" => _macros.IsDefined(NameIn(operands, directive)),
            "ifndef" => !_macros.IsDefined(NameIn(operands, directive)),
            "else" => true,
            _ => ConditionEvaluator.IsTrue(operands, _macros, directive.Place),
        };

        switch (directive.Text)
        {
            case "if" or "ifdef" or "ifndef":
                bool taken = active && IsMet();
                open.Push(new Conditional(directive, taken, Settled: taken || !active, SeenElse: false));
                return true;
            case "elif" or "else" or "endif" when open.Count == 0:
                throw Error(directive, $"this #{directive.Text} has no #if");
            case "elif" or "else" when open.Peek().SeenElse:
                throw Error(directive, $"this #{directive.Text} follows an #else");
            case "elif" or "else":
                var previous = open.Pop();
                bool now = !previous.Settled && IsMet();
                open.Push(new Conditional(previous.Start, now, previous.Settled || now, directive.Text == "else"));
                return true;
            case "endif":
                open.Pop();
                return true;
            default:
                return false;
        }
    }

    private void Obey(Piece directive, List<Piece> operands, List<Piece> output, int depth)
    {
        string Rest() => string.Concat(operands.Select(piece => piece.Text));
        switch (directive.Text)
        {
            case "define" or "undef" when _overrides.ContainsKey(NameIn(operands, directive)):
                break;
            case "define":
                _macros.Define(ReadMacro(operands, directive));
                break;
            case "undef":
                _macros.Undefine(NameIn(operands, directive));
                break;
            case "include":
                Include(directive, MacroTable.Trim(_macros.Expand(operands)), output, depth);
                break;
            case "error":
                throw Error(directive, Rest());
            case "warning":
                _diagnostics.Warn(DiagnosticCode.Preprocessor, directive.Place, Rest());
                break;
            case "pragma" when Rest() == "once":
                _includedOnce.Add(Path.GetFullPath(directive.Place.Source.Path));
                break;
            case "pragma" or "line":
            case var _ when directive.Kind == PieceKind.Number:
                // These say nothing about the model; places stay those of the file that is read.
                break;
            default:
                throw Error(directive, $"there is no directive #{directive.Text}", Spelling.Suggest(directive.Text, Directives));
        }
    }

    private void Include(Piece directive, List<Piece> operands, List<Piece> output, int depth)
    {
        string quoted = string.Concat(operands.Select(piece => piece.Text));
        if (quoted is not (['"', _, .., '"'] or ['<', _, .., '>']))
        {
            throw Error(directive, "#include needs a file's name in double quotes");
        }

        if (depth >= MaxIncludeDepth || ++_includes > MaxIncludes)
        {
            throw Error(operands[0], $"includes go more than {MaxIncludeDepth} deep, or number more than {MaxIncludes:N0}", "does a file include itself?");
        }

        var file = Files.Read(Path.Combine(Path.GetDirectoryName(directive.Place.Source.Path) ?? "", quoted[1..^1]), operands[0].Place);
        if (!_includedOnce.Contains(Path.GetFullPath(file.Path)))
        {
            ReadFile(file, output, depth + 1);
        }
    }

    /// <summary>An open <c>#if</c>. It is settled once no later branch may be taken.</summary>
    private sealed record Conditional(Piece Start, bool Active, bool Settled, bool SeenElse);
}
