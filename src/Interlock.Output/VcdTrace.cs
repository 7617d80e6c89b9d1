using System.Globalization;

namespace Interlock.Output;

/// <summary>
/// A trace as a value change dump (IEEE 1364), one unit of time to a step. Booleans, bits and their vectors are wires and integers are 64 bits
/// wide; anything else is a string, as GTKWave and Surfer read it. A lasso adds a wire that is high in the loop.
/// </summary>
internal static class VcdTrace
{
    public static void Write(TextWriter output, Trace trace)
    {
        var values = trace.Steps.Select(step => step.Values).ToList();
        List<Track> tracks = [.. values.SelectMany(own => own.Keys).Distinct().Select(name => new Track(name, values.ConvertAll(own => own.GetValueOrDefault(name))))];
        if (trace.Steps.Any(step => step.Action is not null))
        {
            tracks.Add(new Track("_action", [.. trace.Steps.Select(step => step.Action)]));
        }

        if (trace.Loop is int loop)
        {
            tracks.Add(new Track("_loop", [.. trace.Steps.Select((_, position) => position >= loop ? "TRUE" : "FALSE")]));
        }

        output.Write("$version Interlock trace, format 1 $end\n$timescale 1 ns $end\n$scope module model $end\n");
        foreach (var (index, track) in tracks.Index())
        {
            // In a dump, brackets after a name would select bits.
            output.Write($"$var {track.Declaration} v{index} {track.Name.Replace('[', '(').Replace(']', ')')} $end\n");
        }

        output.Write("$upscope $end\n$enddefinitions $end\n");
        for (int position = 0; position < trace.Steps.Count; position++)
        {
            output.Write($"#{position}\n");
            foreach (var (index, track) in tracks.Index())
            {
                if (track.Values[position] is { } value && (position == 0 || value != track.Values[position - 1]))
                {
                    output.Write($"{track.Encode(value)}v{index}\n");
                }
            }
        }

        output.Write($"#{trace.Steps.Count}\n");
    }

    private sealed class Track(string name, List<string?> values)
    {
        private readonly bool _isWire = values.TrueForAll(value => value is null or "TRUE" or "FALSE" or "'0'" or "'1'");
        private readonly bool _isVector = values.TrueForAll(value => value is null || (value is ['"', _, .., '"'] && !value.AsSpan(1..^1).ContainsAnyExcept('0', '1')));
        private readonly bool _isInteger = values.TrueForAll(value => value is null || long.TryParse(value, CultureInfo.InvariantCulture, out _));

        public string Name => name;

        public List<string?> Values => values;

        public string Declaration => _isWire ? "wire 1" : _isVector ? $"wire {values.Max(value => value?.Length) - 2}" : _isInteger ? "integer 64" : "string 1";

        public string Encode(string value) =>
            _isWire ? (value is "TRUE" or "'1'" ? "1" : "0") : _isVector ? $"b{value[1..^1]} " : _isInteger ? $"b{long.Parse(value, CultureInfo.InvariantCulture):b} " : $"s{value.Replace(' ', '_')} ";
    }
}
