namespace Interlock.Core.Text;

/// <summary>The one way by which a model's files are read. It remembers them, for a report.</summary>
/// <param name="folder">If given, nothing outside it is read.</param>
/// <param name="unsaved">Texts that take the place of files, by their paths.</param>
internal sealed class SourceFiles(Folder? folder = null, IReadOnlyDictionary<string, string>? unsaved = null)
{
    private readonly OrderedDictionary<string, SourceText> _opened = [];

    public IReadOnlyList<SourceText> Opened => _opened.Values;

    public SourceText Read(string path, SourceSpan? requestedAt = null, bool mayBeBinary = false)
    {
        if (!_opened.TryGetValue(path, out var file))
        {
            string real = folder is null ? path : folder.Resolve(path) ?? throw new InputException(DiagnosticCode.UnreadableFile, requestedAt, $"cannot read '{path}': it lies outside the folder that is served");
            _opened[path] = file = unsaved?.Where(own => folder?.Resolve(own.Key) == real).Select(own => new SourceText(path, own.Value)).FirstOrDefault() ?? SourceText.Read(path, requestedAt, mayBeBinary);
        }

        return file;
    }
}
