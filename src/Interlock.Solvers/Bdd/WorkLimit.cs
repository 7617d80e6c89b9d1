using Interlock.Core;

namespace Interlock.Solvers.Bdds;

/// <summary>
/// Lets one computation on a manager be given up after some work, while the manager stays in use. The manager's budget
/// must end when <see cref="IsExceeded"/>.
/// </summary>
internal sealed class WorkLimit
{
    /// <summary>Null while no bounded computation runs.</summary>
    private BddManager? _manager;
    private long _mostWork;

    public bool IsExceeded() => _manager?.Work > _mostWork;

    /// <summary>The result of a computation, or null if it takes more than some further work.</summary>
    public T? Try<T>(BddManager manager, long work, Func<T?> compute)
        where T : class
    {
        _mostWork = manager.Work + work;
        _manager = manager;
        try
        {
            return compute();
        }
        catch (LimitException) when (IsExceeded())
        {
            return null;
        }
        finally
        {
            _manager = null;
        }
    }
}
