using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.StateSpaces;
using Interlock.Core.Text;
using Interlock.Languages.Promela.Binding;
using Interlock.Languages.Promela.Compilation;
using Interlock.Languages.Promela.Generation;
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
        return Open(fair && !observer.IsNone ? observer with { IsFair = true } : observer, null, budget);
    }

    public override ActionSpace OpenActions(Budget budget) => new ChannelActions(Open(Observer.None, new ActionLog(), budget));

    public override Simulator NewSimulator(Budget budget) => new PromelaSimulator(new Interpreter(program, Observer.None, budget));

    /// <summary>The project, or null if the diagnostics hold errors.</summary>
    public GeneratedProject? Generate(string name, IReadOnlyList<string> environment, DiagnosticBag diagnostics, Budget budget) => ProjectWriter.Write(program, name, environment, diagnostics, budget);

    public PropertyResult Replay(EventLog log, Budget budget) => new LogReplay(new Interpreter(program, Observer.None, budget), log).Run();

    private PromelaSpace Open(Observer observer, ActionLog? log, Budget budget)
    {
        lock (_planning)
        {
            _code ??= new CompiledCode(program);
            var plan = _plan ??= SlotPlan.Guess(new Interpreter(program, Observer.None, budget));
            void Widen(int pid, ProcessType type)
            {
                lock (_planning)
                {
                    _plan = ReferenceEquals(_plan, plan) ? plan.Widen(pid, type) : _plan;
                }
            }

            return new PromelaSpace(_code, plan, observer, budget, Widen) { Log = log };
        }
    }
}
