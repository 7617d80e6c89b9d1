namespace Interlock.Output.Traces;

/// <summary>
/// A trace as a value change dump (IEEE 1364), one unit of time to a step. Each instance is a scope. A lasso adds a
/// wire that is high in the loop.
/// </summary>
internal static class VcdTrace
{
    public static void Write(TextWriter output, Trace trace)
    {
        var tracks = TracksOf(trace);
        VcdScope model = new();
        foreach (var track in tracks)
        {
            model.Add(track);
        }

        output.Write("$version Interlock trace, format 2 $end\n$timescale 1 ns $end\n");
        model.Write(output, "model");
        output.Write("$enddefinitions $end\n");
        for (int step = 0; step < trace.Steps.Count; step++)
        {
            output.Write($"#{step}\n");
            foreach (var track in tracks.Where(track => track.ChangesAt(step)))
            {
                output.Write($"{track.ValueAt(step)}{track.Code}\n");
            }
        }

        output.Write($"#{trace.Steps.Count}\n");
    }

    private static List<VcdTrack> TracksOf(Trace trace)
    {
        List<VcdTrack> tracks = [];
        void Add(string name, IEnumerable<string?> values) =>
            tracks.Add(new VcdTrack(name, $"v{tracks.Count}", [.. values]));

        var states = trace.Steps.Select(step => step.Values).ToList();
        foreach (string name in states.SelectMany(state => state.Keys).Distinct())
        {
            Add(name, states.Select(state => state.GetValueOrDefault(name)));
        }

        if (trace.Steps.Any(step => step.Action is not null))
        {
            Add("_action", trace.Steps.Select(step => step.Action));
        }

        if (trace.Loop is int loop)
        {
            Add("_loop", trace.Steps.Select((_, position) => position >= loop ? "TRUE" : "FALSE"));
        }

        return tracks;
    }
}
