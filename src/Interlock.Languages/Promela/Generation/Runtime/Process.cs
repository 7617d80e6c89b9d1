using System.Runtime.CompilerServices;

namespace GeneratedRuntime;

/// <summary>A process. It runs alone from one <c>await</c> to the next, so it needs no locks.</summary>
internal abstract class Process(Scheduler scheduler, string name)
{
    public string Name => name;

    /// <summary>What it waits for; null while it runs, and once it has ended.</summary>
    public Wait? Waiting { get; set; }

    public virtual IReadOnlyList<Alternative> Options => Waiting?.Options ?? [];

    protected Alternative Always => new Condition(scheduler, () => true, "its turn");

    protected Alternative Else => new Otherwise(scheduler);

    /// <summary>True only while nothing else can move.</summary>
    protected bool Timeout => scheduler.IsTimedOut;

    public Wait Choose(params Alternative[] options) => new(this, options);

    public abstract Task RunAsync();

    protected static void Assert(bool holds, string claim)
    {
        if (!holds)
        {
            throw new InvalidOperationException($"{claim} fails");
        }
    }

    protected Alternative When(Func<bool> isMet, [CallerArgumentExpression(nameof(isMet))] string text = "") =>
        new Condition(scheduler, isMet, text);

    /// <summary>An alternative that is built anew each time that the scheduler looks at it.</summary>
    protected Alternative Afresh(Func<Alternative> build) => new Deferred(scheduler, build);

    /// <summary>Lets the others move.</summary>
    protected Wait Yield() => Choose(Always);

    /// <summary>Inside a <c>d_step</c>: takes the first alternative that is possible, with no pause.</summary>
    protected int Now(string place, params Alternative[] options)
    {
        int chosen = Array.FindIndex(options, option => option.IsPossible);
        Assert(chosen >= 0, $"the d_step at {place}");
        options[chosen].Current.Perform(this, receiver: null);
        return chosen;
    }

    protected void Start(Process child) => scheduler.Start(child);

    protected void Print(FormattableString text) => scheduler.Options.Output?.Write(FormattableString.Invariant(text));
}
