using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Events;
using Interlock.Core.Models;
using Interlock.Languages.WordLevel.Arithmetic;
using Interlock.Output.Supervisors;

namespace Interlock;

/// <summary>
/// Proves that a supervisor in VHDL takes only steps of the closed loop, that it refuses none of the plant's, and that
/// it takes a report only when no controllable event is left to perform.
/// </summary>
internal sealed class VhdlReadBack(VhdlSupervisor written, CircuitModel code)
{
    private readonly SupervisorProgram _program = written.Program;
    private readonly SupervisedModel _loop = written.Program.Supervisor.ClosedLoop;
    private readonly StepComparison _steps = new(written.Program.Supervisor.ClosedLoop, code, variable =>
        $"current.{written.FieldOf(variable)}"
    );

    /// <summary>For each kind of step, when the code says that it has taken one.</summary>
    private readonly List<Literal> _taken = [];

    private Aig Graph => _steps.Graph;

    private Literal IsReset => _steps.IsSet("reset");

    private Literal IsRunning => _steps.IsSet("running");

    private Literal IsAccepted => _steps.Is("status", "accepted", isAfterStep: true);

    private Literal IsBusy => _steps.Is("status", "busy", isAfterStep: true);

    /// <exception cref="EvidenceException">It does not.</exception>
    public void Check(Budget budget)
    {
        // A port has no value but those of its enumeration.
        var reports = _program.Events.Concat(_program.InputChanges).Select(IsReported);
        _steps.Assume(Graph.Or([_steps.Is("reported", "no_event"), IsReported(_program.Start), .. reports]));
        var givenEnumerations = written.GivenVariables.Where(variable => variable.Type!.Kind == SignalKind.Enumeration);
        _steps.Assume(Graph.And(givenEnumerations.Select(IsGivenWithinType)));

        var isAmbiguous = _steps.OfLoop(Graph.Or(EventOutcomes.Ambiguous(_loop, Graph)));
        var isSound = Graph.And(_steps.IsSound(), !isAmbiguous);
        var isActive = Graph.And([IsRunning, !IsReset, !IsReported(_program.Start)]);
        ClaimEvents(Graph.And(isSound, isActive));
        ClaimInputChanges(Graph.And(isSound, isActive));

        var hasCommand = !_steps.Is("command", "no_command", isAfterStep: true);
        _steps.Claim("when it is busy", Literal.True, Graph.Iff(IsBusy, hasCommand));
        _steps.Claim("when it acts", Graph.Or(_taken), isActive);
        var starts = ClaimStart();
        _steps.Claim("standing still", !Graph.Or([starts, .. _taken]), _steps.StandsStill);
        _steps.Prove(budget);
    }

    private Literal IsReported(GuardedStep step) => _steps.Is("reported", written.LiteralOf(step));

    private BoundedInteger Given(Signal variable) => _steps.Read($"given.{written.FieldOf(variable)}");

    private Literal IsGivenWithinType(Signal variable) => _steps.Fits(Given(variable), variable);

    private void ClaimEvents(Literal isLive)
    {
        var steps = _program.Events.Concat(_program.Commands).ToDictionary(step => step.Name);
        foreach (var (index, declared) in _loop.Network.Events.Index())
        {
            var step = steps[declared.Name];
            var canOccur = Graph.And(isLive, _steps.OfLoop(_loop.System.Events[index].CanOccur));
            if (declared.IsControllable)
            {
                _taken.Add(_steps.Is("command", written.LiteralOf(step), isAfterStep: true));
                _steps.Claim($"when '{step.Name}' can occur", canOccur, IsBusy);
            }
            else
            {
                _taken.Add(Graph.And(IsReported(step), IsAccepted));
                var isAnswered = Graph.Or(IsAccepted, IsBusy);
                _steps.Claim($"when '{step.Name}' can occur", Graph.And(canOccur, IsReported(step)), isAnswered);
            }

            _steps.Claim($"what '{step.Name}' does", Graph.And(isLive, _taken[^1]), _steps.IsStepOf(index));
        }
    }

    /// <summary>The closed loop has a process for each input of several values, after those of the events.</summary>
    private void ClaimInputChanges(Literal isLive)
    {
        var changes = _program.InputChanges.Where(step => step.Given[0].Variable.Bits.Count > 0);
        foreach (var (position, step) in changes.Index())
        {
            int index = _loop.Network.Events.Count + position;
            var input = step.Given[0].Variable;
            var isUnchanged = Graph.Equal(Given(input), _steps.Before(input));
            var isTaken = Graph.And([IsReported(step), IsAccepted, !isUnchanged]);
            var takesValue = Graph.And(_steps.IsStepOf(index), Graph.Equal(Given(input), _steps.After(input)));
            _taken.Add(isTaken);
            _steps.Claim($"what a change of '{step.Name}' does", Graph.And(isLive, isTaken), takesValue);

            var toGiven = _steps.Replacing(_steps.Before, Given);
            var constraints = _loop.System.Circuit.Processes[index].Constraints;
            var isAllowed = Graph.And(constraints.Select(constraint => toGiven.Apply(constraint.Holds)));
            var canChange = Graph.And([isLive, IsReported(step), IsGivenWithinType(input), isAllowed]);
            _steps.Claim($"when '{step.Name}' can change", canChange, Graph.Or(IsAccepted, IsBusy));
        }
    }

    /// <summary>Gives the steps in which the code starts.</summary>
    private Literal ClaimStart()
    {
        var free = _program.Start.Given.Select(given => given.Variable).ToList();
        Literal HasGivenValues(Func<Signal, BoundedInteger> state) =>
            Graph.And(free.Select(variable => Graph.Equal(Given(variable), state(variable))));

        var starts = Graph.And(IsReported(_program.Start), IsAccepted);
        var endsInitial = _steps.Replacing(_steps.After, _steps.After).Apply(_steps.IsInitial());
        _steps.Claim(
            "where it starts",
            starts,
            Graph.And([_steps.EndsWithinTypes, endsInitial, HasGivenValues(_steps.After)])
        );

        // The registers can hold any state, so here they stand for each initial one.
        var isAskedWell = Graph.And([IsReported(_program.Start), !IsReset, HasGivenValues(_steps.Before)]);
        _steps.Claim("when it starts", Graph.And(isAskedWell, _steps.OfLoop(_steps.IsInitial())), starts);

        var runsOn = Graph.And(!IsReset, Graph.Or(IsRunning, starts));
        _steps.Claim("when it runs", Literal.True, Graph.Iff(_steps.IsSet("running", isAfterStep: true), runsOn));
        var isStopped = code.Circuit.Initial.Select(constraint => _steps.OfCode(constraint.Holds));
        _steps.Claim("its state at power-up", Graph.And(isStopped), !IsRunning);
        return starts;
    }
}
