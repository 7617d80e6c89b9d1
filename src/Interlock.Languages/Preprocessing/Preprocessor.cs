using System.Globalization;
using Interlock.Core;
using Interlock.Core.Text;

namespace Interlock.Languages.Preprocessing;

/// <summary>
/// The C preprocessor. Macros carry over from one text to the next, so a formula on the command line sees the model's.
/// </summary>
internal sealed class Preprocessor
{
    private const int MaxIncludeDepth = 64;
    private const int MaxIncludes = 10_000;

    private static readonly string[] Directives =
    [
        "define",
        "undef",
        "include",
        "if",
        "ifdef",
        "ifndef",
        "elif",
        "else",
        "endif",
        "error",
        "warning",
    ];

    private readonly CommentStyle _style;
    private readonly DiagnosticBag _diagnostics;
    private readonly MacroTable _macros;
    private readonly BuiltInMacros _builtIn = new();
    private readonly HashSet<string> _overridden = [];
    private readonly HashSet<string> _mentioned = [];
    private readonly HashSet<string> _includedOnce = [];
    private int _includes;

    /// <summary>Creates a preprocessor with the user's definitions, which win over the files' own.</summary>
    public Preprocessor(
        CommentStyle style,
        IReadOnlyDictionary<string, string> overrides,
        DiagnosticBag diagnostics,
        Budget budget
    )
    {
        _style = style;
        _diagnostics = diagnostics;
        _macros = new MacroTable(budget);
        Predefine(overrides);
    }

    public SourceFiles Files { get; init; } = new();

    public ExpandedText Run(SourceText source)
    {
        List<PreprocessorToken> output = [];
        _builtIn.BaseFile = source.Path;
        _builtIn.IncludeLevel = 0;
        _diagnostics.Attempt(() => ReadFile(source, output));
        return new ExpandedText(source, output);
    }

    /// <summary>
    /// A misspelt definition would leave the default in force, and another model would be checked than the one meant.
    /// </summary>
    public void WarnOfUnusedOverrides()
    {
        foreach (string name in _overridden.Except(_mentioned))
        {
            string message = $"-D {name} has no effect: the model never mentions '{name}'";
            _diagnostics.Warn(DiagnosticCode.UnusedDefinition, null, message, Spelling.Suggest(name, _mentioned));
        }
    }

    private static string NameIn(List<PreprocessorToken> operands, PreprocessorToken directive)
    {
        if (operands is not [{ IsIdentifier: true } name, ..])
        {
            throw directive.Error($"#{directive.Text} needs a macro's name");
        }

        return name.Text;
    }

    private static string PathOf(string name, SourceSpan directive) =>
        Path.Combine(Path.GetDirectoryName(directive.Source.Path) ?? "", name);

    private void Predefine(IReadOnlyDictionary<string, string> overrides)
    {
        _builtIn.DefineIn(_macros);
        foreach (var (head, value) in overrides)
        {
            _overridden.Add(head.Split('(')[0]);
            _diagnostics.Attempt(() => DefineOverride(head, value));
        }
    }

    private void DefineOverride(string head, string value)
    {
        List<PreprocessorToken> Scan(string text) =>
            new LineScanner(new SourceText($"-D {head}", text.ReplaceLineEndings(" ")), _style).ReadLine();

        // Text that is no name is never mentioned, and gets that warning.
        if (Scan($"{head} ") is ([{ IsIdentifier: true }, { IsSpace: true }] or [_, { Text: "(" }, ..]) and var name)
        {
            _macros.Define(new MacroParser([.. name, .. Scan(value)]).Parse());
        }
    }

    private void ReadFile(SourceText source, List<PreprocessorToken> output)
    {
        _builtIn.Enter(source);
        OpenFile file = new(new LineScanner(source, _style), new ConditionalStack(IsMet));
        MacroExpander expander = new(_macros) { ReadMore = () => ReadText(file, output: null) };
        while (ReadText(file, output) is { } text)
        {
            output.AddRange(expander.Expand(text));
        }

        var end = new SourceSpan(source, source.Content.Length, 0);
        output.Add(new PreprocessorToken(PreprocessorTokenKind.LineEnd, "\n", end));
        file.Conditionals.RequireAllClosed();
    }

    /// <summary>
    /// Obeys the directive that ended the last text, and reads up to the next one; null at the end of the file.
    /// So each text is expanded with the macros of its own place.
    /// </summary>
    /// <param name="file">The file.</param>
    /// <param name="output">Where an included file goes; null inside a macro's arguments.</param>
    private List<PreprocessorToken>? ReadText(OpenFile file, List<PreprocessorToken>? output)
    {
        if (file.IsAtEnd)
        {
            return null;
        }

        if (file.NextDirective is [var directive, .. var rest])
        {
            var operands = PreprocessorToken.Trim(rest);
            if (!file.Conditionals.TryFollow(directive, operands) && file.Conditionals.IsActive)
            {
                Obey(directive, operands, output);
            }
        }

        List<PreprocessorToken> text = [];
        for (var line = file.Scanner.ReadLine(); line.Count > 0; line = file.Scanner.ReadLine())
        {
            if (_overridden.Count > 0)
            {
                _mentioned.UnionWith(line.Where(token => token.IsIdentifier).Select(token => token.Text));
            }

            int first = line.FindIndex(token => !token.IsSpace);
            if (first >= 0 && line[first].Text == "#")
            {
                file.NextDirective = PreprocessorToken.Trim(line.Skip(first + 1).Select(token => token.OnOneLine()));
                return text;
            }

            if (file.Conditionals.IsActive)
            {
                text.AddRange(line);
            }
        }

        file.IsAtEnd = true;
        return text;
    }

    private bool IsMet(PreprocessorToken directive, List<PreprocessorToken> operands) =>
        directive.Text switch
        {
            "ifdef" or "elifdef" => _macros.IsDefined(NameIn(operands, directive)),
            "ifndef" or "elifndef" => !_macros.IsDefined(NameIn(operands, directive)),
            _ => ConditionEvaluator.IsTrue(operands, _macros, directive.Place, CanInclude),
        };

    private bool CanInclude(string name, SourceSpan place)
    {
        string path = PathOf(name, place);
        if (!Files.Exists(path))
        {
            return false;
        }

        // The answer rests on the file, so it must be among those that go with the model to a worker.
        Files.Read(path, place);
        return true;
    }

    private void Obey(PreprocessorToken directive, List<PreprocessorToken> operands, List<PreprocessorToken>? output)
    {
        switch (directive.Text)
        {
            case "define" or "undef" when _overridden.Contains(NameIn(operands, directive)):
                break;
            case "define":
                _macros.Define(new MacroParser(operands).Parse());
                break;
            case "undef":
                _macros.Undefine(operands[0].Text);
                break;
            case "include":
                Include(directive, operands, output);
                break;
            case "error":
                throw directive.Error(operands.Count > 0 ? PreprocessorToken.TextOf(operands) : "#error");
            case "warning":
                _diagnostics.Warn(DiagnosticCode.Preprocessor, directive.Place, PreprocessorToken.TextOf(operands));
                break;
            case "pragma":
                ObeyPragma(directive, operands.FindAll(token => !token.IsSpace));
                break;
            case "line":
                Renumber(directive, _macros.Expand(operands));
                break;
            case var _ when directive.Kind == PreprocessorTokenKind.Number:
                Renumber(directive, [directive, .. operands]);
                break;
            case "ident" or "sccs":
                // These only label an object file.
                break;
            default:
                string? hint = Spelling.Suggest(directive.Text, Directives);
                throw directive.Error($"there is no directive #{directive.Text}", hint);
        }
    }

    /// <summary>Any other pragma is for a compiler, and leaves the text as it is.</summary>
    private void ObeyPragma(PreprocessorToken directive, List<PreprocessorToken> words)
    {
        switch (words.ConvertAll(word => word.Text))
        {
            case ["once", ..]:
                _includedOnce.Add(Path.GetFullPath(directive.Place.Source.Path));
                break;
            case ["push_macro", "(", ['"', .. var name, '"'], ")"]:
                _macros.Save(name);
                break;
            case ["pop_macro", "(", ['"', .. var name, '"'], ")"]:
                _macros.Restore(name);
                break;
            case ["push_macro" or "pop_macro", ..]:
                throw words[0].Error($"write #pragma {words[0].Text}(\"NAME\")");
            case ["GCC", "error", ['"', .. var message, '"'], ..]:
                throw directive.Error(message);
            case ["GCC", "warning", ['"', .. var message, '"'], ..]:
                _diagnostics.Warn(DiagnosticCode.Preprocessor, directive.Place, message);
                break;
        }
    }

    /// <summary>This changes <c>__LINE__</c> and <c>__FILE__</c>. Messages keep to the file that is read.</summary>
    private void Renumber(PreprocessorToken directive, List<PreprocessorToken> operands)
    {
        var words = operands.FindAll(token => !token.IsSpace);
        if (words.Count == 0 || !int.TryParse(words[0].Text, CultureInfo.InvariantCulture, out int line))
        {
            throw directive.Error("#line needs the next line's number");
        }

        _builtIn.Renumber(directive.Place, line, words is [_, { Text: ['"', .., '"'] } path, ..] ? path.Text : null);
    }

    private void Include(PreprocessorToken directive, List<PreprocessorToken> operands, List<PreprocessorToken>? output)
    {
        if (output is null)
        {
            throw directive.Error("#include cannot stand among a macro's arguments", "is a ')' missing above?");
        }

        bool isComputed = operands is [{ IsIdentifier: true }, ..];
        var words = isComputed ? PreprocessorToken.Trim(_macros.Expand(operands)) : operands;
        string written = PreprocessorToken.TextOf(words);
        int end = written is ['"' or '<', ..] ? written.IndexOf(written[0] == '<' ? '>' : '"', 1) : -1;
        if (end < 2)
        {
            throw directive.Error("#include needs a file's name in double quotes");
        }

        if (_builtIn.IncludeLevel >= MaxIncludeDepth || ++_includes > MaxIncludes)
        {
            throw words[0]
                .Error(
                    $"includes go more than {MaxIncludeDepth} deep, or number more than {MaxIncludes:N0}",
                    "does a file include itself?"
                );
        }

        var file = Files.Read(PathOf(written[1..end], directive.Place), words[0].Place);
        if (!_includedOnce.Contains(Path.GetFullPath(file.Path)))
        {
            _builtIn.IncludeLevel++;
            ReadFile(file, output);
            _builtIn.IncludeLevel--;
        }
    }

    private sealed record OpenFile(LineScanner Scanner, ConditionalStack Conditionals)
    {
        /// <summary>What follows the <c>#</c> of the directive that was read but is not yet obeyed.</summary>
        public List<PreprocessorToken> NextDirective { get; set; } = [];

        public bool IsAtEnd { get; set; }
    }
}
