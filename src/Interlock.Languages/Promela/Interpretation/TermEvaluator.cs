using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>
/// Evaluates terms for one process by walking their trees. A run-time error does not stop it: it records the error and
/// goes on with the value 0, or with element 0, as compiled code does. Assignments and <c>run</c> change the state.
/// </summary>
internal sealed class TermEvaluator(Interpreter interpreter, GlobalState state, int pid, bool timeout = false)
{
    /// <summary>The first thing that went wrong.</summary>
    public string? Fault { get; private set; }

    /// <summary>If it is set, it gets each scalar that is read.</summary>
    public List<(PromelaVariable Variable, int Offset)>? Reads { get; set; }

    /// <summary>The <see cref="Reads"/>, by the names that a trace gives them.</summary>
    public IEnumerable<string> NamesRead => (Reads ?? []).Select(read => NameOf(read.Variable, read.Offset));

    private PromelaProgram Program => interpreter.Program;

    /// <summary>The position of the message that a receive would take, or -1.</summary>
    /// <param name="messages">The messages in the buffer.</param>
    /// <param name="wanted">For each field, the value that it must have, if there is one.</param>
    /// <param name="isRandom">Whether all messages count, and not only the first.</param>
    public static int FindMessage(List<int[]> messages, List<int?> wanted, bool isRandom)
    {
        int candidates = isRandom ? messages.Count : Math.Min(1, messages.Count);
        return messages.FindIndex(0, candidates, message => Matches(message, wanted));
    }

    /// <summary>A field that the message lacks matches, so that the receive takes place and reports it.</summary>
    public static bool Matches(int[] message, List<int?> wanted) =>
        wanted.Zip(message).All(field => field.First is null || field.First == field.Second);

    public void Fail(string fault) => Fault ??= fault;

    public bool IsTrue(PromelaTerm term) => Evaluate(term) != 0;

    public int Evaluate(PromelaTerm term) =>
        term switch
        {
            Constant constant => constant.Value,
            Load load => Read(load),
            OperatorTerm operation => Apply(operation.Op, operation.Operands),
            PollTerm poll => ToInt(Poll(poll)),
            Spawn spawn => StartProcess(spawn.Type, EvaluateAll(spawn.Arguments), Evaluate(spawn.Priority)),
            AtLabel label => ToInt(IsAt(label)),
            RemoteLoad remote => ReadRemote(remote),
            _ => throw new InvalidOperationException(term.GetType().Name),
        };

    public int[] EvaluateAll(IEnumerable<PromelaTerm> terms) => [.. terms.Select(Evaluate)];

    /// <summary>For each field of a pattern, the value that it must have, if there is one.</summary>
    public List<int?> EvaluatePattern(ReceivePattern pattern) =>
        [.. pattern.Matches.Select(match => match is null ? (int?)null : Evaluate(match))];

    public void Assign(Store store)
    {
        int value = Evaluate(store.Value);
        int offset = OffsetOf(store.Target);
        var type = store.Target.Type;
        for (int i = 0; i < store.Count; i++)
        {
            type.Store(ref MemoryOf(store.Target)[offset + (i * type.Bytes)], value);
        }
    }

    public void AssignAll(IEnumerable<Store> stores)
    {
        foreach (var store in stores)
        {
            Assign(store);
        }
    }

    /// <summary>The process whose pid a term gives, or null if there is none.</summary>
    public ProcessState? FindProcess(PromelaTerm pidTerm) => state.Processes.ElementAtOrDefault(Evaluate(pidTerm));

    /// <summary>
    /// The channel with a number. It is a fault if there is none, or if a number of fields is given and its messages
    /// have another.
    /// </summary>
    public ChannelState? OpenChannel(int number, int? fieldCount = null)
    {
        if (state.FindChannel(Program, number) is not { } channel)
        {
            Fail(number == 0 ? "the channel is not initialized" : "the channel no longer exists");
            return null;
        }

        if (fieldCount is int given && given != channel.Declared.Fields.Length)
        {
            FailOnFieldCount(channel.Declared, given);
        }

        return channel;
    }

    public ChannelState? OpenChannel(PromelaTerm channel, int? fieldCount = null) =>
        OpenChannel(Evaluate(channel), fieldCount);

    /// <summary>Adds a process, and gives its pid.</summary>
    public int StartProcess(ProcessType type, int[] arguments, int priority)
    {
        int childPid = state.Processes.Count;
        int channelCount = state.CountChannelsBefore(Program, childPid) + type.Memory.Channels.Count;
        if (childPid == PromelaProgram.MostProcesses || channelCount > PromelaProgram.MostChannels)
        {
            Fail($"there would be more than {PromelaProgram.MostProcesses} processes or channels");
            return 0;
        }

        ProcessState child = new(childPid, type.Locations[0], new byte[type.Memory.Bytes]) { Priority = priority };
        state.Processes.Add(child);
        state.Globals[Program.ProcessCount.Offset]++;

        TermEvaluator childEvaluator = new(interpreter, state, childPid);
        foreach (var (parameter, argument) in type.Parameters.Zip(arguments))
        {
            childEvaluator.Assign(new Store(parameter, new Constant(argument)));
        }

        childEvaluator.AssignAll(type.Memory.Initializers);
        Fault ??= childEvaluator.Fault;
        return childPid;
    }

    private static int ToInt(bool truth) => truth ? 1 : 0;

    private int Apply(PromelaOperator op, PromelaTerm[] operands) =>
        op switch
        {
            PromelaOperator.Not => ToInt(!IsTrue(operands[0])),
            PromelaOperator.And => ToInt(IsTrue(operands[0]) && IsTrue(operands[1])),
            PromelaOperator.Or => ToInt(IsTrue(operands[0]) || IsTrue(operands[1])),
            PromelaOperator.Choose => Evaluate(IsTrue(operands[0]) ? operands[1] : operands[2]),
            PromelaOperator.Length => OpenChannel(operands[0])?.Count ?? 0,
            PromelaOperator.IsFull => ToInt(OpenChannel(operands[0]) is { IsFull: true }),
            PromelaOperator.Pid => pid,
            PromelaOperator.Timeout => ToInt(timeout),
            PromelaOperator.Enabled => ToInt(IsEnabled(operands[0])),
            PromelaOperator.PriorityOf => FindProcess(operands[0])?.Priority ?? 0,
            PromelaOperator.FirstPid => FirstPidOf(Evaluate(operands[0])),
            PromelaOperator.OwnChannel => state.CountChannelsBefore(Program, pid) + Evaluate(operands[0]) + 1,
            PromelaOperator.AnyProcessAt => ToInt(IsAnyProcessAt((LocationRoles)Evaluate(operands[0]))),
            PromelaOperator.ObserverAccepts => ToInt(ObserverAccepts()),
            _ => Calculate(op, Evaluate(operands[0]), Evaluate(operands[1])),
        };

    private int Calculate(PromelaOperator op, int left, int right)
    {
        if (OperatorTerm.Apply(op, left, right) is int result)
        {
            return result;
        }

        Fail("this divides by zero");
        return 0;
    }

    private bool IsEnabled(PromelaTerm pidTerm) =>
        FindProcess(pidTerm) is { } process && interpreter.IsEnabled(state, process.Pid, timeout);

    private int FirstPidOf(int typeNumber) => state.Processes.FindIndex(process => process.Type.Number == typeNumber);

    private bool IsAnyProcessAt(LocationRoles roles) =>
        state.Processes.Exists(process => (process.At.Roles & roles) != 0);

    private bool ObserverAccepts()
    {
        var location = state.Claim?.At ?? state.Monitor;
        return location is not null && location.Roles.HasFlag(LocationRoles.Accept);
    }

    private bool IsAt(AtLabel label) => FindProcess(label.Pid) is { } process && label.Locations.Contains(process.At);

    private bool Poll(PollTerm poll)
    {
        int number = Evaluate(poll.Channel);
        var wanted = EvaluatePattern(poll.Pattern);
        var channel = OpenChannel(number);
        if (channel is null || FindMessage(channel.ReadMessages(), wanted, poll.Pattern.IsRandom) < 0)
        {
            return false;
        }

        // A poll may name more fields than the message has, so long as it asks nothing of them.
        if (wanted.Skip(channel.Declared.Fields.Length).Any(value => value is not null))
        {
            FailOnFieldCount(channel.Declared, wanted.Count);
        }

        return true;
    }

    private void FailOnFieldCount(Channel channel, int given) =>
        Fail($"the messages of '{channel.Name}' have {channel.Fields.Length} field(s), not {given}");

    private int Read(Load load)
    {
        int offset = OffsetOf(load);
        Reads?.Add((load.Variable, offset));
        return load.Type.Load(ref MemoryOf(load)[offset]);
    }

    private int ReadRemote(RemoteLoad remote)
    {
        var process = FindProcess(remote.Pid);
        if (process is null || process.Type != remote.Type)
        {
            return 0;
        }

        return remote.Variable.Type.Load(ref process.Locals[OffsetOf(remote.Variable)]);
    }

    private byte[] MemoryOf(Load load) => load.Variable.IsGlobal ? state.Globals : state[pid].Locals;

    private int OffsetOf(Load load)
    {
        int offset = load.Offset;
        foreach (var subscript in load.Indices)
        {
            int index = Evaluate(subscript.Value);
            if (index >= 0 && index < subscript.Length)
            {
                offset += index * subscript.Stride;
            }
            else
            {
                Fail($"the index {index} is outside '{subscript.Array}', which has {subscript.Length} element(s)");
            }
        }

        return offset;
    }

    private string NameOf(PromelaVariable variable, int offset)
    {
        string prefix = variable.IsGlobal ? "" : state[pid].Name + ".";
        var cells = variable.Type.Cells(variable.Name, variable.Offset);
        return prefix + cells.First(cell => cell.Offset == offset).Path;
    }
}
