namespace Interlock;

/// <summary>A place in a user's file.</summary>
public sealed class SourceLocation
{
    internal SourceLocation(string file, int line, int column, int length, ReadOnlyMemory<char> lineText)
    {
        File = file;
        Line = line;
        Column = column;
        Length = length;
        LineText = lineText;
    }

    /// <summary>The file, as it was named.</summary>
    public string File { get; }

    /// <summary>The line, counted from 1.</summary>
    public int Line { get; }

    /// <summary>The column, counted from 1; a tab is one column.</summary>
    public int Column { get; }

    /// <summary>How many characters of the line are meant.</summary>
    internal int Length { get; }

    internal ReadOnlyMemory<char> LineText { get; }

    /// <summary>The place as <c>file:line:column</c>.</summary>
    public override string ToString() => $"{File}:{Line}:{Column}";
}
