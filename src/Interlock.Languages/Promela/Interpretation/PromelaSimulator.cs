using Interlock.Core;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>Runs a model a statement at a time, with the interpreter. Claims play no part.</summary>
internal sealed class PromelaSimulator(Interpreter interpreter) : Simulator
{
    private readonly TraceBuilder _trace = new(interpreter.Program, interpreter.Initial);
    private Move? _lastMove;
    private List<Move> _choices = [];
    private string? _brokenProperty;
    private string? _note;
    private int? _loop;

    public override string? Broken => _brokenProperty;

    public override Trace Trace => _trace.ToTrace(_note, _loop);

    public override int CountChoices(Random random)
    {
        if (_brokenProperty is not null)
        {
            _choices = [];
            return 0;
        }

        // A jump that the user did not write is taken without asking, if it is the only move.
        _choices = interpreter.MovesAfter(_lastMove);
        while (_choices is [var onlyMove] && !onlyMove.ShownExecutions.Any())
        {
            _lastMove = onlyMove;
            _choices = interpreter.MovesAfter(_lastMove);
        }

        if (_choices.Count == 0)
        {
            RecordEnd(_lastMove?.After ?? interpreter.Initial);
        }

        return _choices.Count;
    }

    public override string Describe(int choice) =>
        string.Join(", with ", _choices[choice].Executions.Select(DescribeExecution));

    public override void Take(int choice)
    {
        _lastMove = _choices[choice];
        _trace.Add([_lastMove]);
        if (_lastMove.HasFault)
        {
            var firstFault = _lastMove.Executions.SelectMany(execution => execution.Faults).First();
            _brokenProperty = "assertions";
            _note = TraceBuilder.DescribeFault(firstFault);
        }
    }

    public override string? Follow(Trace saved)
    {
        var (moves, mismatch) = TraceMatcher.Match(interpreter, _trace.Steps[0], saved);
        _trace.Add(moves);
        _loop = mismatch is null ? saved.Loop : null;
        _note = mismatch is null ? saved.Note : null;
        return mismatch;
    }

    private static string DescribeExecution(Execution execution)
    {
        var step = execution.Step;
        string text = step.Text.Length > 0 ? step.Text : "leaves the atomic sequence";
        return $"{execution.Actor.Name} at line {step.Place.Location.Line}: {text}";
    }

    private void RecordEnd(GlobalState state)
    {
        if (state.IsAtValidEnd)
        {
            _note = "Every process has ended, or rests at an end label.";
        }
        else
        {
            _brokenProperty = "deadlock";
            _note = TraceBuilder.DescribeDeadlock(state);
        }
    }
}
