namespace Interlock.Languages.Promela.Semantics;

/// <summary>A simple statement with its names resolved: what a step waits for, and what it does.</summary>
internal abstract record Command
{
    /// <summary>The variables that it may change.</summary>
    public IEnumerable<Load> Writes =>
        this switch
        {
            Store store => [store.Target],
            Receive receive => receive.Pattern.Targets.OfType<Load>(),
            Initialize declaration => declaration.Stores.Select(store => store.Target),
            _ => [],
        };

    /// <summary>All the terms that it may evaluate, down to the leaves.</summary>
    public IEnumerable<PromelaTerm> Reads => Operands.Concat(TargetIndices).SelectMany(term => term.Parts());

    private IEnumerable<PromelaTerm> TargetIndices =>
        Writes.SelectMany(target => target.Indices).Select(index => index.Value);

    private IEnumerable<PromelaTerm> Operands =>
        this switch
        {
            Guard guard => [guard.Condition],
            Assert assertion => [assertion.Condition],
            Store store => [store.Value],
            Initialize declaration => declaration.Stores.Select(store => store.Value),
            Evaluate evaluate => evaluate.Values,
            Send send => [send.Channel, .. send.Values],
            Receive receive => [receive.Channel, .. receive.Pattern.Values],
            SetPriority change => [change.Pid, change.Priority],
            _ => [],
        };
}

/// <summary>Blocks until a condition is true.</summary>
internal sealed record Guard(PromelaTerm Condition) : Command
{
    /// <summary><c>skip</c>, which is always possible.</summary>
    public static readonly Guard Skip = new(new Constant(1));
}

/// <summary><c>else</c>.</summary>
internal sealed record ElseGuard : Command;

/// <summary><c>assert</c>.</summary>
internal sealed record Assert(PromelaTerm Condition) : Command;

/// <summary>Gives a value to a scalar, or to several that lie side by side.</summary>
internal sealed record Store(Load Target, PromelaTerm Value, int Count = 1) : Command;

/// <summary>A declaration among the statements.</summary>
internal sealed record Initialize(IReadOnlyList<Store> Stores) : Command;

/// <summary>Evaluates terms, and prints them if there is a format.</summary>
internal sealed record Evaluate(IReadOnlyList<PromelaTerm> Values, string? Format = null) : Command;

/// <summary>A send or a receive.</summary>
internal abstract record Transfer(Load Channel) : Command;

/// <summary>Appends a message or, if it is sorted, puts it before the first one that is greater.</summary>
internal sealed record Send(Load Channel, IReadOnlyList<PromelaTerm> Values, bool IsSorted) : Transfer(Channel);

/// <summary>Reads a message that matches a pattern, and removes it unless it keeps it in the channel.</summary>
internal sealed record Receive(Load Channel, ReceivePattern Pattern, bool KeepsMessage) : Transfer(Channel);

internal sealed record SetPriority(PromelaTerm Pid, PromelaTerm Priority) : Command;

/// <summary>Removes a process that has ended. Only the youngest one can go.</summary>
internal sealed record Exit : Command;
