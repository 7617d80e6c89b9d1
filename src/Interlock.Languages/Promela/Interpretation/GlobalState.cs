using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>A running process, or a claim, which has no pid.</summary>
internal sealed class ProcessState(int pid, Location at, byte[] locals)
{
    public const int NoPid = -1;

    public int Pid => pid;

    public Location At { get; set; } = at;

    public byte[] Locals => locals;

    public int Priority { get; set; } = 1;

    public ProcessType Type => At.Owner;

    public string Name => pid == NoPid ? Type.Name : $"{Type.Name}[{pid}]";

    public ProcessState Copy() => new(pid, At, [.. locals]) { Priority = Priority };
}

/// <summary>A state as the interpreter keeps it, with room for any processes.</summary>
internal sealed class GlobalState(byte[] globals)
{
    public byte[] Globals => globals;

    public List<ProcessState> Processes { get; private init; } = [];

    public ProcessState? Claim { get; set; }

    /// <summary>Where the trace assertion is.</summary>
    public Location? Monitor { get; set; }

    public bool IsAtValidEnd => Processes.TrueForAll(process => (process.At.Roles & LocationRoles.End) != 0);

    /// <summary>The same for two worlds only if they are the same state.</summary>
    public string Key =>
        string.Join(
            ' ',
            [
                Convert.ToBase64String(globals),
                Monitor?.Number,
                .. Processes
                    .Append(Claim)
                    .Select(own => $"{own?.At.Number},{own?.Priority},{Convert.ToBase64String(own?.Locals ?? [])}"),
            ]
        );

    /// <summary>All channels, in the order of their numbers, each with the memory that it lies in.</summary>
    public IEnumerable<(Channel Channel, byte[] Memory, ProcessState? Owner)> Channels(PromelaProgram program) =>
        program
            .Globals.Channels.Select(channel => (channel, globals, (ProcessState?)null))
            .Concat(
                Processes.SelectMany(process =>
                    process.Type.Memory.Channels.Select(channel => (channel, process.Locals, (ProcessState?)process))
                )
            );

    public ProcessState this[int pid] => pid == ProcessState.NoPid ? Claim! : Processes[pid];

    public GlobalState Copy() =>
        new([.. globals])
        {
            Processes = Processes.ConvertAll(process => process.Copy()),
            Claim = Claim?.Copy(),
            Monitor = Monitor,
        };
}

/// <summary>One channel of a world.</summary>
internal sealed record ChannelState(int Number, Channel Channel, byte[] Memory, ProcessState? Owner)
{
    public string Name => Owner is null ? Channel.Name : $"{Owner.Name}.{Channel.Name}";

    public int Count => Channel.Capacity == 0 ? 0 : Channel.Length.Load(ref Memory[Channel.Offset]);

    public List<int[]> Messages
    {
        get =>
            [
                .. Enumerable
                    .Range(0, Count)
                    .Select(slot => Channel.Fields.Select((type, i) => type.Load(ref FieldAt(slot, i))).ToArray()),
            ];
        set
        {
            Array.Clear(Memory, Channel.Offset, (int)Channel.Bytes);
            Channel.Length.Store(ref Memory[Channel.Offset], value.Count);
            foreach (var (slot, message) in value.Index())
            {
                Channel
                    .Fields.Index()
                    .ToList()
                    .ForEach(cell => cell.Item.Store(ref FieldAt(slot, cell.Index), message[cell.Index]));
            }
        }
    }

    /// <summary>Values cut or filled to this channel's fields.</summary>
    public int[] Fit(IReadOnlyList<int> values) =>
        [.. Channel.Fields.Select((field, i) => i < values.Count ? field.Wrap(values[i]) : 0)];

    public string Format(int[] message) =>
        string.Join(',', Channel.Fields.Select((field, i) => field.Format(message[i])));

    private ref byte FieldAt(int slot, int field) =>
        ref Memory[Channel.Offset + Channel.Length.Bytes + (slot * Channel.MessageBytes) + Channel.FieldOffsets[field]];
}
