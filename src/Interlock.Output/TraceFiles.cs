namespace Interlock.Output;

/// <summary>Saves each counterexample in a folder, as JSON and as VCD, named after its property.</summary>
internal static class TraceFiles
{
    public static void Write(string folder, Report report)
    {
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        void Save(string title, Trace trace, Action<Stream> writeJson)
        {
            string stem = string.Concat(title.Take(200).Select(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' ? c : '_')), name = stem;
            for (int copy = 2; !taken.Add(name); copy++)
            {
                name = $"{stem}_{copy}";
            }

            AtomicFile.Write(Path.Combine(folder, name + ".json"), writeJson);
            AtomicFile.WriteText(Path.Combine(folder, name + ".vcd"), writer => VcdTrace.Write(writer, trace));
        }

        foreach (var result in report.Results.Where(result => result.Trace is not null))
        {
            Save(result.Name, result.Trace!, stream => JsonReport.WriteTraceFile(stream, result));
        }

        if (report.Trace is { } run)
        {
            Save("simulation", run, stream => JsonReport.WriteTraceFile(stream, run));
        }
    }
}
