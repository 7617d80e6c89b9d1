using Interlock.Core.Text;

namespace Interlock.Languages.Preprocessing;

/// <summary>
/// The predefined macros, such as <c>__LINE__</c>. None tells the time or the machine, so a model means the same
/// wherever it is read.
/// </summary>
internal sealed class BuiltInMacros
{
    /// <summary>What <c>#line</c> last said in each file.</summary>
    private readonly Dictionary<SourceText, Numbering> _renumbered = [];
    private int _counter;

    /// <summary>The file that was given, as opposed to those that it includes.</summary>
    public string BaseFile { get; set; } = "";

    /// <summary>How many <c>#include</c> directives enclose the current file.</summary>
    public int IncludeLevel { get; set; }

    /// <summary>A text as it is written between the quotes of a string.</summary>
    public static string Escape(string text) =>
        text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal);

    public void DefineIn(MacroTable macros)
    {
        void Define(string name, Func<SourceSpan, string> valueAt)
        {
            Macro macro = new(name, Parameters: null, IsVariadic: false, Body: [])
            {
                Compute = call => TokenOf(valueAt(call.Place), call),
            };
            macros.Define(macro);
        }

        Define("__LINE__", place => $"{place.Location.Line + NumberingOf(place.Source).LineOffset}");
        Define("__FILE__", place => NumberingOf(place.Source).QuotedPath);
        Define("__FILE_NAME__", place => NumberingOf(place.Source).QuotedFileName);
        Define("__BASE_FILE__", _ => $"\"{Escape(BaseFile)}\"");
        Define("__INCLUDE_LEVEL__", _ => $"{IncludeLevel}");
        Define("__COUNTER__", _ => $"{NextCount()}");
        Define("__STDC__", _ => "1");
        Define("__STDC_HOSTED__", _ => "1");

        // Spin runs cpp for C99. The question marks are what cpp gives when it cannot tell the time.
        Define("__STDC_VERSION__", _ => "199901L");
        Define("__DATE__", _ => "\"??? ?? ????\"");
        Define("__TIME__", _ => "\"??:??:??\"");
        Define("__TIMESTAMP__", _ => "\"??? ??? ?? ??:??:?? ????\"");
    }

    /// <summary>Starts a file with its own name and numbers, even if it was read before.</summary>
    public void Enter(SourceText file) => _renumbered.Remove(file);

    /// <summary>Gives the line after a place a number, and perhaps its file another name.</summary>
    public void Renumber(SourceSpan place, int nextLine, string? quotedPath)
    {
        long offset = nextLine - (place.Location.Line + 1L);
        _renumbered[place.Source] = new Numbering(offset, quotedPath ?? NumberingOf(place.Source).QuotedPath);
    }

    private static PreprocessorToken TokenOf(string text, PreprocessorToken call) =>
        new(text[0] == '"' ? PreprocessorTokenKind.Quoted : PreprocessorTokenKind.Number, text, call.Place);

    private int NextCount() => _counter++;

    private Numbering NumberingOf(SourceText file) =>
        _renumbered.GetValueOrDefault(file) ?? new Numbering(LineOffset: 0, $"\"{Escape(file.Path)}\"");

    /// <summary>What to add to a file's line numbers, and its path as a string literal.</summary>
    private sealed record Numbering(long LineOffset, string QuotedPath)
    {
        /// <summary>The path's closing quote stays on the name, and the opening one is put back.</summary>
        public string QuotedFileName => $"\"{Path.GetFileName(QuotedPath[1..])}";
    }
}
