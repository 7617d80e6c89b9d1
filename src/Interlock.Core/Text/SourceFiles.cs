namespace Interlock.Core.Text;

/// <summary>
/// The one way by which a model's files are read. It reads each once, and remembers it, for a report.
/// </summary>
/// <param name="read">Reads a file, given the place that names it and whether it may be binary.</param>
/// <param name="exists">Tells whether there is a file.</param>
internal sealed class SourceFiles(Func<string, SourceSpan?, bool, SourceText> read, Func<string, bool> exists)
{
    private readonly OrderedDictionary<string, SourceText> _opened = [];

    public SourceFiles()
        : this(SourceText.Read, File.Exists) { }

    public IReadOnlyList<SourceText> Opened => _opened.Values;

    /// <summary>Reads nothing outside a folder. Unsaved texts take the place of files, by their paths.</summary>
    public static SourceFiles Within(ConfinedFolder folder, IReadOnlyDictionary<string, string>? unsaved)
    {
        SourceText ReadConfined(string path, SourceSpan? requestedAt, bool mayBeBinary)
        {
            string? real = folder.Resolve(path);
            if (real is null)
            {
                throw Unreadable(path, requestedAt, "it lies outside the folder that is served");
            }

            string? unsavedPath = unsaved?.Keys.FirstOrDefault(candidate => folder.Resolve(candidate) == real);
            return unsavedPath is null
                ? SourceText.Read(path, requestedAt, mayBeBinary)
                : new SourceText(path, unsaved![unsavedPath]);
        }

        return new SourceFiles(ReadConfined, File.Exists);
    }

    /// <summary>Has some texts, and never looks at a disk.</summary>
    public static SourceFiles Sealed(IReadOnlyList<SourceText> texts)
    {
        SourceText? Find(string path) =>
            texts.FirstOrDefault(text => text.Path.Replace('\\', '/') == path.Replace('\\', '/'));
        return new(
            (path, requestedAt, _) =>
                Find(path) ?? throw Unreadable(path, requestedAt, "it is not among the model's files"),
            path => Find(path) is not null
        );
    }

    /// <summary>Gives the same texts as this, but remembers only what is read through it.</summary>
    public SourceFiles Branch() => new(Read, Exists);

    public bool Exists(string path) => exists(path);

    public SourceText Read(string path, SourceSpan? requestedAt = null, bool mayBeBinary = false)
    {
        if (!_opened.TryGetValue(path, out var file))
        {
            file = read(path, requestedAt, mayBeBinary);
            _opened[path] = file;
        }

        return file;
    }

    private static InputException Unreadable(string path, SourceSpan? requestedAt, string problem) =>
        new(DiagnosticCode.UnreadableFile, requestedAt, $"cannot read '{path}': {problem}");
}
