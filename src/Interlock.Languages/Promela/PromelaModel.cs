using System.Globalization;
using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Models;
using Interlock.Core.StateSpaces;
using Interlock.Core.Text;
using Interlock.Languages.Promela.Binding;
using Interlock.Languages.Promela.Compilation;
using Interlock.Languages.Promela.Generation;
using Interlock.Languages.Promela.Interpretation;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela;

/// <summary>A Promela program and its properties.</summary>
internal sealed class PromelaModel(PromelaProgram program, List<ObservedProperty> properties) : SpaceModel
{
    private readonly Lock _planning = new();
    private CompiledCode? _code;
    private SlotPlan? _guess;
    private IReadOnlyList<string> _widenings = [];

    public override IReadOnlyList<SpaceProperty> Properties { get; } =
        properties.ConvertAll(watched => watched.Property);

    /// <summary>Each is a pid and the index of a proctype that found no room there.</summary>
    public override IReadOnlyList<string>? Widenings
    {
        get => _widenings;
        set => _widenings = value ?? [];
    }

    public override ModelSpace Open(SpaceProperty? property, bool fair, Budget budget)
    {
        var observer = properties.Find(watched => ReferenceEquals(watched.Property, property))?.Observer
            ?? PropertyObserver.None;
        return Open(fair && !observer.IsNone ? observer with { IsFair = true } : observer, null, budget);
    }

    public override ActionSpace OpenActions(Budget budget) =>
        new ChannelActions(Open(PropertyObserver.None, new ActionLog(), budget));

    public override Simulator NewSimulator(Budget budget) =>
        new PromelaSimulator(new Interpreter(program, PropertyObserver.None, budget));

    /// <summary>The project, or null if the diagnostics hold errors.</summary>
    public GeneratedProject? Generate(
        string name,
        IReadOnlyList<string> environment,
        DiagnosticBag diagnostics,
        Budget budget
    ) => ProjectWriter.Write(program, name, environment, diagnostics, budget);

    public PropertyResult Replay(EventLog log, Budget budget) =>
        new LogReplay(new Interpreter(program, PropertyObserver.None, budget), log).Run();

    private PromelaSpace Open(PropertyObserver observer, ActionLog? log, Budget budget)
    {
        lock (_planning)
        {
            _code ??= new CompiledCode(program);
            _guess ??= SlotPlan.Guess(new Interpreter(program, PropertyObserver.None, budget));
            var widenings = _widenings;
            var plan = widenings
                .Select(own => own.Split(' '))
                .Aggregate(_guess, (wider, own) =>
                    wider.Widen(
                        int.Parse(own[0], CultureInfo.InvariantCulture),
                        program.Types[int.Parse(own[1], CultureInfo.InvariantCulture)]
                    )
                );
            void Widen(int pid, ProcessType type)
            {
                lock (_planning)
                {
                    _widenings = ReferenceEquals(_widenings, widenings)
                        ? [.. widenings, $"{pid} {program.Types.IndexOf(type)}"]
                        : _widenings;
                }
            }

            return new PromelaSpace(_code, plan, observer, budget, Widen) { Log = log };
        }
    }
}
