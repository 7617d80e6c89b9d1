using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>
/// A state of the whole system as the interpreter keeps it. Unlike a state vector, it has room for any processes. A
/// step changes a copy, so a state that has been handed out stays as it is.
/// </summary>
internal sealed class GlobalState(byte[] globals)
{
    public byte[] Globals => globals;

    /// <summary>By pid.</summary>
    public List<ProcessState> Processes { get; private init; } = [];

    public ProcessState? Claim { get; set; }

    /// <summary>Where the trace assertion is.</summary>
    public Location? Monitor { get; set; }

    public bool IsAtValidEnd => Processes.TrueForAll(process => process.IsAtValidEnd);

    /// <summary>A text that is the same for two objects exactly if they are the same state.</summary>
    public string Key
    {
        get
        {
            string processes = string.Join(' ', Processes.Append(Claim).Select(KeyOf));
            return $"{Convert.ToBase64String(globals)} {Monitor?.Number} {processes}";
        }
    }

    public ProcessState this[int pid] => pid == ProcessState.NoPid ? Claim! : Processes[pid];

    /// <summary>All channels, numbered from 1: first the global ones, and then those of each process.</summary>
    public IEnumerable<ChannelState> Channels(PromelaProgram program)
    {
        int number = 0;
        foreach (var channel in program.Globals.Channels)
        {
            number++;
            yield return new ChannelState(number, channel, globals, Owner: null);
        }

        foreach (var process in Processes)
        {
            foreach (var channel in process.Type.Memory.Channels)
            {
                number++;
                yield return new ChannelState(number, channel, process.Locals, process);
            }
        }
    }

    /// <summary>The channel with a number, or null if there is none.</summary>
    public ChannelState? FindChannel(PromelaProgram program, int number)
    {
        var globalChannels = program.Globals.Channels;
        if (number >= 1 && number <= globalChannels.Count)
        {
            return new ChannelState(number, globalChannels[number - 1], globals, Owner: null);
        }

        return Channels(program).FirstOrDefault(channel => channel.Number == number);
    }

    /// <summary>The number of global channels, plus that of the channels of the processes below a pid.</summary>
    public int CountChannelsBefore(PromelaProgram program, int pid) =>
        program.Globals.Channels.Count + Processes.Take(pid).Sum(process => process.Type.Memory.Channels.Count);

    public GlobalState Copy() =>
        new([.. globals])
        {
            Processes = Processes.ConvertAll(process => process.Copy()),
            Claim = Claim?.Copy(),
            Monitor = Monitor,
        };

    private static string KeyOf(ProcessState? process) =>
        $"{process?.At.Number},{process?.Priority},{Convert.ToBase64String(process?.Locals ?? [])}";
}
