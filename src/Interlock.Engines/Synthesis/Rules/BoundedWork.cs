using Interlock.Core;

namespace Interlock.Engines.Synthesis.Rules;

/// <summary>
/// Work that is given up once it has taken a set effort, whatever the machine's speed. The user's own limits still
/// stop it with a <see cref="LimitException"/>.
/// </summary>
internal sealed class BoundedWork
{
    private readonly WorkMeter _meter = new();

    public BoundedWork(Budget whole) => Budget = whole.Metered(_meter);

    /// <summary>What the solvers that do the work must be given.</summary>
    public Budget Budget { get; }

    /// <summary>The result of a computation, or null if it takes more than some further work.</summary>
    public T? Try<T>(long work, Func<T?> compute)
        where T : class
    {
        _meter.Allow(work);
        try
        {
            return compute();
        }
        catch (LimitException) when (_meter.IsSpent)
        {
            return null;
        }
    }
}
