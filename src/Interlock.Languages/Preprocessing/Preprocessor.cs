using System.Globalization;
using Interlock.Core;
using Interlock.Core.Text;

namespace Interlock.Languages.Preprocessing;

/// <summary>
/// The C preprocessor, for Promela and SMV. It reads a file as runs of text between directives: each run is expanded,
/// and then the directive after it is executed. Macros carry over from one file to the next, so a formula on the
/// command line sees the model's.
/// </summary>
internal sealed partial class Preprocessor
{
    /// <summary>The directives that a hint may suggest for a misspelt one.</summary>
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

    /// <summary>The names that are defined with <c>-D</c>.</summary>
    private readonly HashSet<string> _overridden = [];

    /// <summary>All identifiers in the files. They are collected only if there is a <c>-D</c> to check.</summary>
    private readonly HashSet<string> _mentioned = [];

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

    /// <summary>Reads the files that are included.</summary>
    public SourceFiles Files { get; init; } = new();

    /// <summary>Preprocesses a file. After an error, the result is the text up to it.</summary>
    public ExpandedText Run(SourceText source)
    {
        List<PreprocessorToken> output = [];
        _builtIn.BaseFile = source.Path;
        _builtIn.IncludeLevel = 0;
        _diagnostics.Attempt(() => ReadFile(source, output));
        return ExpandedText.Join(source, output);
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

    private static string RequireMacroName(List<PreprocessorToken> operands, PreprocessorToken directive)
    {
        if (operands is not [{ IsIdentifier: true } name, ..])
        {
            throw directive.Error($"#{directive.Text} needs a macro's name");
        }

        return name.Text;
    }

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

        // The head is NAME or NAME(parameters). Any other text is never mentioned, and gets the warning for that.
        var headTokens = Scan($"{head} ");
        bool isObjectLike = headTokens is [{ IsIdentifier: true }, { IsSpace: true }];
        bool isFunctionLike = headTokens is [_, { Text: "(" }, ..];
        if (isObjectLike || isFunctionLike)
        {
            _macros.Define(new MacroParser([.. headTokens, .. Scan(value)]).Parse());
        }
    }

    private void ReadFile(SourceText source, List<PreprocessorToken> output)
    {
        _builtIn.Enter(source);
        OpenFile file = new(new LineScanner(source, _style), new ConditionalStack(EvaluateCondition));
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
    /// Executes the directive that ended the last text, and reads up to the next one; null at the end of the file.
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
            bool isConditional = file.Conditionals.TryHandle(directive, operands);
            if (!isConditional && file.Conditionals.IsActive)
            {
                Execute(directive, operands, output);
            }
        }

        return ReadUpToDirective(file);
    }

    /// <summary>The active lines before the next directive, which is left in the file's state.</summary>
    private List<PreprocessorToken> ReadUpToDirective(OpenFile file)
    {
        List<PreprocessorToken> text = [];
        while (file.Scanner.ReadLine() is { Count: > 0 } line)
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

    private bool EvaluateCondition(PreprocessorToken directive, List<PreprocessorToken> operands) =>
        directive.Text switch
        {
            "ifdef" or "elifdef" => _macros.IsDefined(RequireMacroName(operands, directive)),
            "ifndef" or "elifndef" => !_macros.IsDefined(RequireMacroName(operands, directive)),
            _ => ConditionEvaluator.IsTrue(operands, _macros, directive.Place, CanInclude),
        };

    private void Execute(PreprocessorToken directive, List<PreprocessorToken> operands, List<PreprocessorToken>? output)
    {
        switch (directive.Text)
        {
            case "define" or "undef" when _overridden.Contains(RequireMacroName(operands, directive)):
                // A definition from the command line wins.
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
                ExecutePragma(directive, operands.FindAll(token => !token.IsSpace));
                break;
            case "line":
                Renumber(directive, _macros.Expand(operands));
                break;
            case string when directive.Kind == PreprocessorTokenKind.Number:
                // A line marker, such as # 12 "file", as cpp writes them.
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

    /// <summary>A pragma that is not listed here is for a compiler, and is ignored.</summary>
    private void ExecutePragma(PreprocessorToken directive, List<PreprocessorToken> words)
    {
        switch (words.ConvertAll(word => word.Text))
        {
            case ["once", ..]:
                _includedOnce.Add(Path.GetFullPath(directive.Place.Source.Path));
                break;
            case ["push_macro", "(", ['"', .. var name, '"'], ")"]:
                _macros.Push(name);
                break;
            case ["pop_macro", "(", ['"', .. var name, '"'], ")"]:
                _macros.Pop(name);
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

        string? quotedPath = words is [_, { Text: ['"', .., '"'] } path, ..] ? path.Text : null;
        _builtIn.Renumber(directive.Place, line, quotedPath);
    }

    private sealed record OpenFile(LineScanner Scanner, ConditionalStack Conditionals)
    {
        /// <summary>What follows the <c>#</c> of the directive that was read but is not yet executed.</summary>
        public List<PreprocessorToken> NextDirective { get; set; } = [];

        public bool IsAtEnd { get; set; }
    }
}
