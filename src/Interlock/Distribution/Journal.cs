using System.Text;
using System.Text.Json;
using Interlock.Core;
using Interlock.Core.Text;

namespace Interlock.Distribution;

/// <summary>One line of a <see cref="Journal"/>.</summary>
/// <param name="Format">The version of this form.</param>
/// <param name="Question">The <see cref="Job.Question"/>, which covers the content of every file.</param>
/// <param name="Limits">Those under which it was asked.</param>
/// <param name="Report">The answer.</param>
internal sealed record JournalEntry(int Format, string Question, string Limits, StoredReport Report);

/// <summary>The answers of a sweep so far, a line of JSON for each. It only grows, and a line that a crash has torn is passed over.</summary>
internal sealed class Journal : IDisposable
{
    private const string Heading = "{\"journal\":\"interlock sweep\"}";

    private readonly Dictionary<string, JournalEntry> _entries = [];
    private readonly string _path;
    private FileStream? _file;

    /// <exception cref="InputException">It cannot be opened, or is some other file.</exception>
    public Journal(string path)
    {
        _path = path;
        Guarded(() =>
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            _file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
            using StreamReader lines = new(_file, leaveOpen: true);
            if (lines.ReadLine() is var first && first is not (null or Heading))
            {
                throw new IOException("it is not a journal");
            }

            while (lines.ReadLine() is { } line)
            {
                Note(line);
            }

            _file.Write(first is null ? Encoding.UTF8.GetBytes(Heading) : []);
        });
    }

    /// <summary>Where the journal of some models' sweeps lies, unless the user says otherwise.</summary>
    public static string UsualPath(IEnumerable<string> models) =>
        Path.Combine(
            Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } cache
                ? cache
                : Environment.GetFolderPath(
                    Environment.SpecialFolder.LocalApplicationData,
                    Environment.SpecialFolderOption.DoNotVerify
                ),
            "interlock",
            "sweeps",
            $"{Job.Hash([.. models.Select(Path.GetFullPath)])}.jsonl"
        );

    /// <summary>What a limit has stopped is worth another try under other limits.</summary>
    public StoredReport? Find(Job errand, JobLimits limits) =>
        _entries.GetValueOrDefault(errand.Question) is { } entry
        && (entry.Report.StoppedBy is null || entry.Limits == limits.ToString())
            ? entry.Report
            : null;

    /// <summary>Errors are not kept, nor is what something other than a limit has stopped.</summary>
    public void Add(Job errand, JobLimits limits, StoredReport report)
    {
        bool isAtOwnLimit =
            (report.StoppedBy == LimitException.TimeIsUp && limits.Seconds is not null)
            || (report.StoppedBy == LimitException.MemoryIsFull && limits.Bytes is not null);
        if (
            (report.StoppedBy is null || isAtOwnLimit)
            && Array.TrueForAll(report.Diagnostics, diagnostic => diagnostic.Severity != Severity.Error)
        )
        {
            Guarded(() =>
            {
                _file!.Write([
                    (byte)'\n',
                    .. JsonSerializer.SerializeToUtf8Bytes(
                        new JournalEntry(WireJson.Format, errand.Question, limits.ToString(), report),
                        WireJson.Default.JournalEntry
                    ),
                ]);
                _file.Flush(flushToDisk: true);
            });
        }
    }

    public void Dispose() => _file?.Dispose();

    private void Note(string line)
    {
        try
        {
            if (
                JsonSerializer.Deserialize(line, WireJson.Default.JournalEntry) is
                {
                    Format: WireJson.Format,
                    Question: not null,
                    Report: { Results: not null, Values: not null, Diagnostics: not null }
                } entry
            )
            {
                _entries[entry.Question] = entry;
            }
        }
        catch (JsonException)
        {
            return;
        }
    }

    private void Guarded(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            Dispose();
            throw new InputException(
                DiagnosticCode.UnwritableFile,
                null,
                $"cannot use the journal '{_path}': {error.Message}",
                "name another with --journal"
            );
        }
    }
}
