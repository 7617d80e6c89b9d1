using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>Evaluates terms for one process, straight from their trees. After a fault it goes on with 0, or with element 0.</summary>
internal sealed class TermEvaluator(Interpreter interpreter, GlobalState world, int pid, bool timeout = false)
{
    private PromelaProgram Program => interpreter.Program;

    /// <summary>The first thing that went wrong.</summary>
    public string? Fault { get; private set; }

    /// <summary>If it is set, it gets each scalar that is read.</summary>
    public List<(Variable Variable, int Offset)>? Reads { get; set; }

    /// <summary>Those, by the names that a trace gives them.</summary>
    public IEnumerable<string> NamesRead =>
        (Reads ?? []).Select(read =>
            (read.Variable.IsGlobal ? "" : world[pid].Name + ".")
            + read.Variable.Type.Cells(read.Variable.Name, read.Variable.Offset)
                .First(cell => cell.Offset == read.Offset)
                .Path
        );

    public int Fail(string fault)
    {
        Fault ??= fault;
        return 0;
    }

    public bool IsTrue(Term term) => Value(term) != 0;

    public int Value(Term term) =>
        term switch
        {
            Constant constant => constant.Value,
            Load load => Read(load, OffsetOf(load)),
            Operation operation => Apply(operation.Op, operation.Operands),
            PollTerm probe => Poll(probe) ? 1 : 0,
            Spawn spawn => Start(spawn.Type, [.. spawn.Arguments.Select(Value)], Value(spawn.Priority)),
            AtLabel label => Process(Value(label.Pid)) is { } process && label.Locations.Contains(process.At) ? 1 : 0,
            RemoteLoad remote => Process(Value(remote.Pid)) is { } process && process.Type == remote.Type
                ? remote.Variable.Type.Load(ref process.Locals[OffsetOf(remote.Variable)])
                : 0,
            _ => throw new InvalidOperationException(term.GetType().Name),
        };

    public void Assign(Store store)
    {
        int value = Value(store.Value),
            offset = OffsetOf(store.Target);
        for (int i = 0; i < store.Count; i++)
        {
            store.Target.Type.Store(ref MemoryOf(store.Target)[offset + (i * store.Target.Type.Bytes)], value);
        }
    }

    public ProcessState? Process(int number) =>
        number >= 0 && number < world.Processes.Count ? world.Processes[number] : null;

    /// <summary>The channel with a number, for messages with some fields if they are given.</summary>
    public ChannelState? Open(int number, int? fields = null)
    {
        if (
            number < 1
            || world.Channels(Program).ElementAtOrDefault(number - 1) is not ({ } channel, { } memory, var owner)
        )
        {
            Fail(number == 0 ? "the channel is not initialized" : "the channel no longer exists");
            return null;
        }

        if (fields is int given && given != channel.Fields.Length)
        {
            Fail($"the messages of '{channel.Name}' have {channel.Fields.Length} field(s), not {given}");
        }

        return new ChannelState(number, channel, memory, owner);
    }

    public List<int?> Wanted(ReceivePattern pattern) =>
        [.. pattern.Matches.Select(match => match is null ? (int?)null : Value(match))];

    /// <summary>The position of the message that a receive would take, or -1. A missing field matches.</summary>
    public static int Find(List<int[]> messages, List<int?> wanted, bool isRandom) =>
        messages
            .Take(isRandom ? messages.Count : 1)
            .ToList()
            .FindIndex(message => wanted.Zip(message).All(field => field.First is null || field.First == field.Second));

    /// <summary>Adds a process, and gives its pid.</summary>
    public int Start(ProcessType type, int[] arguments, int priority)
    {
        int count = world.Processes.Count;
        if (
            count == PromelaProgram.MostProcesses
            || world.Channels(Program).Count() + type.Memory.Channels.Count > PromelaProgram.MostChannels
        )
        {
            return Fail($"there would be more than {PromelaProgram.MostProcesses} processes or channels");
        }

        world.Processes.Add(
            new ProcessState(count, type.Locations[0], new byte[type.Memory.Bytes]) { Priority = priority }
        );
        world.Globals[Program.ProcessCount.Offset]++;
        TermEvaluator child = new(interpreter, world, count);
        type.Parameters.Zip(arguments, (parameter, value) => new Store(parameter, new Constant(value)))
            .Concat(type.Memory.Initializers)
            .ToList()
            .ForEach(child.Assign);
        Fault ??= child.Fault;
        return count;
    }

    private bool Poll(PollTerm probe)
    {
        int number = Value(probe.Channel);
        var wanted = Wanted(probe.Pattern);
        if (Open(number) is not { } mailbox || Find(mailbox.Messages, wanted, probe.Pattern.IsRandom) < 0)
        {
            return false;
        }

        int fields = mailbox.Channel.Fields.Length;
        if (wanted.Skip(fields).Any(value => value is not null))
        {
            Fail($"the messages of '{mailbox.Channel.Name}' have {fields} field(s), not {wanted.Count}");
        }

        return true;
    }

    private int Read(Load load, int offset)
    {
        Reads?.Add((load.Variable, offset));
        return load.Type.Load(ref MemoryOf(load)[offset]);
    }

    private byte[] MemoryOf(Load load) => load.Variable.IsGlobal ? world.Globals : world[pid].Locals;

    private int OffsetOf(Load load) =>
        load.Offset
        + load.Indices.Sum(index =>
            index.Stride
            * (
                Value(index.Value) is var at && at >= 0 && at < index.Length
                    ? at
                    : Fail($"the index {at} is outside '{index.Array}', which has {index.Length} element(s)")
            )
        );

    private int Apply(TermOperator op, Term[] operands) =>
        op switch
        {
            TermOperator.Not => IsTrue(operands[0]) ? 0 : 1,
            TermOperator.And => IsTrue(operands[0]) && IsTrue(operands[1]) ? 1 : 0,
            TermOperator.Or => IsTrue(operands[0]) || IsTrue(operands[1]) ? 1 : 0,
            TermOperator.Choose => Value(operands[IsTrue(operands[0]) ? 1 : 2]),
            TermOperator.Length => Open(Value(operands[0]))?.Count ?? 0,
            TermOperator.IsFull => Open(Value(operands[0])) is { Channel.Capacity: > 0 } mailbox
            && mailbox.Count == mailbox.Channel.Capacity
                ? 1
                : 0,
            TermOperator.Pid => pid,
            TermOperator.Timeout => timeout ? 1 : 0,
            TermOperator.Enabled => Process(Value(operands[0])) is { } process
            && interpreter.IsEnabled(world, process.Pid, timeout)
                ? 1
                : 0,
            TermOperator.PriorityOf => Process(Value(operands[0]))?.Priority ?? 0,
            TermOperator.FirstPid => world.Processes.FindIndex(process => process.Type.Number == Value(operands[0])),
            TermOperator.OwnChannel => Program.Globals.Channels.Count
                + world.Processes.Take(pid).Sum(process => process.Type.Memory.Channels.Count)
                + Value(operands[0])
                + 1,
            TermOperator.AnyProcessAt => world.Processes.Exists(process =>
                ((int)process.At.Roles & Value(operands[0])) != 0
            )
                ? 1
                : 0,
            TermOperator.ObserverAccepts => (world.Claim?.At ?? world.Monitor)?.Roles.HasFlag(LocationRoles.Accept)
            == true
                ? 1
                : 0,
            _ => Operation.Apply(op, Value(operands[0]), Value(operands[1])) ?? Fail("this divides by zero"),
        };
}
