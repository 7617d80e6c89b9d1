using Interlock.Core.Text;

namespace Interlock.Languages.Preprocessing;

/// <summary>
/// <c>__LINE__</c> and its kin. None tells the time or the machine, so a model means the same wherever it is read.
/// </summary>
internal sealed class BuiltInMacros
{
    /// <summary>What <c>#line</c> last said in each file.</summary>
    private readonly Dictionary<SourceText, (long LineOffset, string QuotedPath)> _renumbered = [];
    private int _counter;

    /// <summary>The file that was given, as opposed to those that it includes.</summary>
    public string BaseFile { get; set; } = "";

    public int IncludeLevel { get; set; }

    /// <summary>A text as it is written between the quotes of a string.</summary>
    public static string Escape(string text) =>
        text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal);

    public void DefineIn(MacroTable macros)
    {
        void Define(string name, Func<SourceSpan, string> value) =>
            macros.Define(new Macro(name, null, false, []) { Compute = call => TokenOf(value(call.Place), call) });

        Define("__LINE__", place => $"{place.Location.Line + NumberingOf(place.Source).LineOffset}");
        Define("__FILE__", place => NumberingOf(place.Source).QuotedPath);
        Define("__FILE_NAME__", place => $"\"{Path.GetFileName(NumberingOf(place.Source).QuotedPath[1..])}");
        Define("__BASE_FILE__", _ => $"\"{Escape(BaseFile)}\"");
        Define("__INCLUDE_LEVEL__", _ => $"{IncludeLevel}");
        Define("__COUNTER__", _ => $"{_counter++}");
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
        _renumbered[place.Source] = (offset, quotedPath ?? NumberingOf(place.Source).QuotedPath);
    }

    private static PreprocessorToken TokenOf(string text, PreprocessorToken call) =>
        new(text[0] == '"' ? PreprocessorTokenKind.Quoted : PreprocessorTokenKind.Number, text, call.Place);

    private (long LineOffset, string QuotedPath) NumberingOf(SourceText file) =>
        _renumbered.TryGetValue(file, out var numbering) ? numbering : (0, $"\"{Escape(file.Path)}\"");
}
