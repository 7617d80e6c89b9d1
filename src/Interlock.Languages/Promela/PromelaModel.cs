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

/// <summary>
/// A Promela program and its properties, as the engines see them. It opens a state space for each search. All those
/// spaces share the compiled code, and what earlier searches have learnt about the room that processes need.
/// </summary>
internal sealed class PromelaModel(PromelaProgram program, List<ObservedProperty> properties) : SpaceModel
{
    private readonly Lock _planLock = new();
    private CompiledCode? _code;
    private SlotPlan? _guessedPlan;
    private IReadOnlyList<string> _widenings = [];

    public override IReadOnlyList<SpaceProperty> Properties { get; } =
        properties.ConvertAll(observed => observed.Property);

    /// <summary>Each is a pid and the index of a proctype that found no room there, with a space between.</summary>
    public override IReadOnlyList<string>? Widenings
    {
        get => _widenings;
        set => _widenings = value ?? [];
    }

    public override ModelSpace Open(SpaceProperty? property, bool fair, Budget budget)
    {
        var observed = properties.Find(candidate => ReferenceEquals(candidate.Property, property));
        var observer = observed?.Observer ?? PropertyObserver.None;
        if (fair && !observer.IsNone)
        {
            observer = observer with { IsFair = true };
        }

        return OpenSpace(observer, log: null, budget);
    }

    public override ActionSpace OpenActions(Budget budget) =>
        new ChannelActions(OpenSpace(PropertyObserver.None, new ActionLog(), budget));

    public override Simulator NewSimulator(Budget budget) => new PromelaSimulator(NewInterpreter(budget));

    /// <summary>A C# project that implements the model, or null if the diagnostics hold errors.</summary>
    public GeneratedProject? Generate(
        string name,
        IReadOnlyList<string> environment,
        DiagnosticBag diagnostics,
        Budget budget
    ) => ProjectWriter.Write(program, name, environment, diagnostics, budget);

    /// <summary>Checks that the log of a generated program is a behaviour of the model.</summary>
    public PropertyResult Replay(EventLog log, Budget budget) => new LogReplay(NewInterpreter(budget), log).Run();

    private Interpreter NewInterpreter(Budget budget) => new(program, PropertyObserver.None, budget);

    private PromelaSpace OpenSpace(PropertyObserver observer, ActionLog? log, Budget budget)
    {
        lock (_planLock)
        {
            _code ??= new CompiledCode(program);
            _guessedPlan ??= SlotPlan.Guess(NewInterpreter(budget));
            var widenings = _widenings;
            var plan = widenings.Aggregate(_guessedPlan, ApplyWidening);
            return new PromelaSpace(_code, plan, observer, budget, (pid, type) => AddWidening(widenings, pid, type))
            {
                Log = log,
            };
        }
    }

    private SlotPlan ApplyWidening(SlotPlan plan, string widening)
    {
        string[] numbers = widening.Split(' ');
        int pid = int.Parse(numbers[0], CultureInfo.InvariantCulture);
        int typeIndex = int.Parse(numbers[1], CultureInfo.InvariantCulture);
        return plan.Widen(pid, program.Types[typeIndex]);
    }

    /// <summary>Several threads may outgrow one layout at once. Only the first of them widens it.</summary>
    private void AddWidening(IReadOnlyList<string> outgrownWidenings, int pid, ProcessType type)
    {
        lock (_planLock)
        {
            if (ReferenceEquals(_widenings, outgrownWidenings))
            {
                _widenings = [.. outgrownWidenings, $"{pid} {program.Types.IndexOf(type)}"];
            }
        }
    }
}
