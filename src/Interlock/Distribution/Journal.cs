using System.Text;
using System.Text.Json;
using Interlock.Core;
using Interlock.Core.Text;

namespace Interlock.Distribution;

/// <summary>One line of a <see cref="Journal"/>. The members' names are its JSON keys.</summary>
/// <param name="Format">The version of this form.</param>
/// <param name="Question">The <see cref="Job.QuestionHash"/>, which covers the content of every file.</param>
/// <param name="Limits">The limits under which the job ran.</param>
/// <param name="Report">The job's result.</param>
internal sealed record JournalEntry(int Format, string Question, string Limits, StoredReport Report);

/// <summary>
/// The file that lets an interrupted sweep resume: a line of JSON for each finished job. It is only appended to, and
/// a line that a crash has cut short is skipped.
/// </summary>
internal sealed class Journal : IDisposable
{
    private const string Heading = "{\"journal\":\"interlock sweep\"}";

    private readonly Dictionary<string, JournalEntry> _entryByQuestion = [];
    private readonly string _path;
    private FileStream? _file;

    private Journal(string path) => _path = path;

    /// <summary>Reads a journal, or starts one, and locks it until it is disposed.</summary>
    /// <exception cref="InputException">It cannot be opened, or is some other file.</exception>
    public static Journal Open(string path)
    {
        Journal journal = new(path);
        journal.WithFileErrorsReported(journal.Load);
        return journal;
    }

    /// <summary>Where the journal of some models' sweeps lies, unless the user says otherwise.</summary>
    public static string DefaultPath(IEnumerable<string> models)
    {
        string name = Job.Hash([.. models.Select(Path.GetFullPath)]);
        return Path.Combine(CacheFolder(), "interlock", "sweeps", $"{name}.jsonl");
    }

    /// <summary>A job's stored result. One that a limit has stopped counts only under the same limits.</summary>
    public StoredReport? Find(Job job, JobLimits limits)
    {
        if (!_entryByQuestion.TryGetValue(job.QuestionHash, out var entry))
        {
            return null;
        }

        return entry.Report.StoppedBy is null || entry.Limits == limits.ToString() ? entry.Report : null;
    }

    /// <summary>Stores a result, unless it has an error or something other than the user's limits stopped it.</summary>
    public void Add(Job job, JobLimits limits, StoredReport report)
    {
        bool isAtUsersLimit =
            (report.StoppedBy == LimitException.TimeIsUp && limits.Seconds is not null)
            || (report.StoppedBy == LimitException.MemoryIsFull && limits.Bytes is not null);
        bool isRepeatable = report.StoppedBy is null || isAtUsersLimit;
        if (isRepeatable && !report.Diagnostics.Any(diagnostic => diagnostic.Severity == Severity.Error))
        {
            JournalEntry entry = new(WireJson.Format, job.QuestionHash, limits.ToString(), report);
            WithFileErrorsReported(() => Append(entry));
        }
    }

    public void Dispose() => _file?.Dispose();

    private static string CacheFolder()
    {
        if (Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } cache)
        {
            return cache;
        }

        return Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData,
            Environment.SpecialFolderOption.DoNotVerify
        );
    }

    /// <summary>Null for a line that is cut short, incomplete or of another format.</summary>
    private static JournalEntry? ParseEntry(string line)
    {
        try
        {
            var entry = JsonSerializer.Deserialize(line, WireJson.Default.JournalEntry);
            bool isComplete =
                entry is { Format: WireJson.Format, Question: not null }
                && entry.Report is { Results: not null, Values: not null, Diagnostics: not null };
            return isComplete ? entry : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private void Load()
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(_path))!);
        _file = new FileStream(_path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        using StreamReader lines = new(_file, leaveOpen: true);
        string? firstLine = lines.ReadLine();
        if (firstLine is null)
        {
            _file.Write(Encoding.UTF8.GetBytes(Heading));
            return;
        }

        if (firstLine != Heading)
        {
            throw new IOException("it is not a journal");
        }

        while (lines.ReadLine() is { } line)
        {
            if (ParseEntry(line) is { } entry)
            {
                _entryByQuestion[entry.Question] = entry;
            }
        }
    }

    private void Append(JournalEntry entry)
    {
        // The line break comes first, so that an entry never joins a line that was cut short.
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(entry, WireJson.Default.JournalEntry);
        _file!.Write([(byte)'\n', .. json]);
        _file.Flush(flushToDisk: true);
    }

    private void WithFileErrorsReported(Action work)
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
