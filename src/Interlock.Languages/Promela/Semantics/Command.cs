namespace Interlock.Languages.Promela.Semantics;

/// <summary>What a step waits for, and what it does.</summary>
internal abstract record Command
{
    /// <summary>The variables that it may change.</summary>
    public IEnumerable<Load> Writes =>
        this switch
        {
            Store store => [store.Target],
            Receive take => take.Pattern.Targets.OfType<Load>(),
            Initialize block => block.Stores.Select(store => store.Target),
            _ => [],
        };

    /// <summary>All that it may evaluate, down to the leaves.</summary>
    public IEnumerable<Term> Reads =>
        Operands
            .Concat(Writes.SelectMany(target => target.Indices.Select(index => index.Value)))
            .SelectMany(term => term.Parts());

    private IEnumerable<Term> Operands =>
        this switch
        {
            Guard wait => [wait.Condition],
            Assert require => [require.Condition],
            Store store => [store.Value],
            Initialize block => block.Stores.Select(store => store.Value),
            Evaluate evaluate => evaluate.Values,
            Send put => [put.Channel, .. put.Values],
            Receive take => [take.Channel, .. take.Pattern.Values],
            SetPriority change => [change.Pid, change.Priority],
            _ => [],
        };
}

internal sealed record Guard(Term Condition) : Command
{
    public static readonly Guard Nothing = new(new Constant(1));
}

/// <summary><c>else</c>.</summary>
internal sealed record ElseGuard : Command;

/// <summary><c>assert</c>.</summary>
internal sealed record Assert(Term Condition) : Command;

/// <summary>Gives a value to a scalar, or to several that lie side by side.</summary>
internal sealed record Store(Load Target, Term Value, int Count = 1) : Command;

/// <summary>A declaration among the statements.</summary>
internal sealed record Initialize(IReadOnlyList<Store> Stores) : Command;

/// <summary>Evaluates terms, and prints them if there is a format.</summary>
internal sealed record Evaluate(IReadOnlyList<Term> Values, string? Format = null) : Command;

internal abstract record Transfer(Load Channel) : Command;

internal sealed record Send(Load Channel, IReadOnlyList<Term> Values, bool IsSorted) : Transfer(Channel);

internal sealed record Receive(Load Channel, ReceivePattern Pattern, bool Keeps) : Transfer(Channel);

internal sealed record SetPriority(Term Pid, Term Priority) : Command;

/// <summary>Removes a process that has ended. Only the youngest one can go.</summary>
internal sealed record Exit : Command;
