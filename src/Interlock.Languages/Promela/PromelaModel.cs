using Interlock.Core;
using Interlock.Core.StateSpaces;
using Interlock.Languages.Promela.Binding;
using Interlock.Languages.Promela.Compilation;
using Interlock.Languages.Promela.Interpretation;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela;

/// <summary>A Promela program and its properties.</summary>
internal sealed class PromelaModel(PromelaProgram program, List<Watched> properties) : SpaceModel
{
    private readonly Lock _planning = new();
    private CompiledCode? _code;
    private SlotPlan? _plan;

    public override IReadOnlyList<SpaceProperty> Properties { get; } = properties.ConvertAll(watched => watched.Property);

    public override ModelSpace Open(SpaceProperty? property, bool fair, Budget budget)
    {
        var observer = properties.Find(watched => ReferenceEquals(watched.Property, property))?.Observer ?? Observer.None;
        lock (_planning)
        {
            _code ??= new CompiledCode(program);
            var plan = _plan ??= SlotPlan.Guess(new Interpreter(program, Observer.None, budget));
            return new PromelaSpace(_code, plan, fair && !observer.IsNone ? observer with { IsFair = true } : observer, budget, (pid, type) =>
            {
                lock (_planning)
                {
                    _plan = ReferenceEquals(_plan, plan) ? plan.Widen(pid, type) : _plan;
                }
            });
        }
    }

    public override Simulator NewSimulator(Budget budget) => new PromelaSimulator(new Interpreter(program, Observer.None, budget));
}
