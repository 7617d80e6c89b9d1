using Interlock.Core.Circuits;
using Interlock.Languages.WordLevel.Values;

namespace Interlock.Languages.WordLevel.Execution;

/// <summary>
/// Says in which run expressions are being evaluated. Runs nest, since a process may be the first to need something
/// constant, such as a package. Outside any process there is a run that works out constants.
/// </summary>
internal sealed class ExecutionStack(Aig draft, ValueGates gates, RuntimeChecks checks)
{
    public SymbolicExecution Current { get; private set; } = new(draft, gates, checks, instancePath: null);

    /// <summary>Does some work in a new run, which belongs to an instance.</summary>
    public T InProcess<T>(string instancePath, Func<T> work) => In(new(draft, gates, checks, instancePath), work);

    public T InProperty<T>(string instancePath, Func<T> work) =>
        In(new(draft, gates, checks, instancePath) { IsInProperty = true }, work);

    public T InConstant<T>(Func<T> work) => In(new(draft, gates, checks, instancePath: null), work);

    private T In<T>(SymbolicExecution execution, Func<T> work)
    {
        var outer = Current;
        Current = execution;
        try
        {
            return work();
        }
        finally
        {
            Current = outer;
        }
    }
}
