namespace Interlock.Output.Text;

/// <summary>A trace for people: the first state in full, and then who acts and what changes at each step.</summary>
internal sealed class TraceText
{
    // These keep a trace readable on a screen. The JSON report and the trace files have everything.

    /// <summary>Of a longer trace only this many steps are shown, from its start and its end.</summary>
    private const int MaxSteps = 400;

    /// <summary>How many of them are from the start. The end gets more, since the failure is there.</summary>
    private const int StepsAtStart = 40;

    /// <summary>A folded trace shows this many of the last steps at which a variable in focus changes.</summary>
    private const int MaxFoldedChanges = 20;

    /// <summary>A folded trace charts the messages of this many of its last steps.</summary>
    private const int FoldedChartSteps = 40;

    private const int MaxStatementLength = 40;

    private readonly TraceTable _table = new();
    private readonly Trace _trace;
    private readonly TraceFocus? _focus;

    private TraceText(Trace trace, TraceFocus? focus)
    {
        _trace = trace;
        _focus = focus;
    }

    private IReadOnlyList<TraceStep> Steps => _trace.Steps;

    /// <summary>The lines of a trace, with its messages as a chart.</summary>
    /// <param name="trace">The trace.</param>
    /// <param name="width">The column at which lists of changes are wrapped.</param>
    /// <param name="whole">No steps are left out of a long trace.</param>
    /// <param name="focus">If it is given, the trace is folded to this.</param>
    public static List<string> Lines(Trace trace, int width, bool whole = false, TraceFocus? focus = null)
    {
        TraceText text = new(trace, focus);
        int firstChartedStep = 0;
        if (focus is not null)
        {
            text.AddFoldedSteps(focus.Step);
            firstChartedStep = trace.Steps.Count - FoldedChartSteps;
        }
        else if (whole || trace.Steps.Count <= MaxSteps)
        {
            text.AddSteps(0, trace.Steps.Count);
        }
        else
        {
            firstChartedStep = trace.Steps.Count - (MaxSteps - StepsAtStart);
            text.AddStartAndEnd(resumeAt: firstChartedStep);
        }

        text.AddStepBackToLoop();
        var lines = text._table.Lines(width);
        if (trace.Note is not null)
        {
            lines.Add($"  {Phrases.Printable(trace.Note)}");
        }

        lines.AddRange(trace.Graph.Select(edge => Phrases.Printable($"    {edge.From} --{edge.Action}--> {edge.To}")));
        var charted = trace.Messages.Where(message => SequenceChart.LastStepOf(message) >= firstChartedStep);
        lines.AddRange(SequenceChart.Lines([.. charted]));
        return lines;
    }

    /// <summary>The lines of the steps from one on, for a simulation that is shown as it grows.</summary>
    public static List<string> LinesFrom(Trace trace, int first, int width)
    {
        TraceText text = new(trace, focus: null);
        text.AddSteps(first, trace.Steps.Count);
        return text._table.Lines(width);
    }

    private void AddStartAndEnd(int resumeAt)
    {
        AddSteps(0, StepsAtStart);
        _table.AddRemark($"... {resumeAt - StepsAtStart} steps are left out; --json and --traces have them");
        AddSteps(resumeAt, Steps.Count);
    }

    private void AddSteps(int start, int end)
    {
        for (int index = start; index < end; index++)
        {
            if (!IsIdle(index))
            {
                AddStep($"{index}", index, ChangesAt(index));
                continue;
            }

            // Processes that only take their turn, as fairness makes them, share one row.
            int firstIdle = index;
            while (index + 1 < end && IsIdle(index + 1))
            {
                index++;
            }

            AddIdleSteps(firstIdle, last: index);
        }
    }

    private bool IsIdle(int index) =>
        index > 0
        && index != _trace.Loop
        && !_trace.IsOfActions
        && Steps[index].Statement is null
        && ChangesAt(index).Count == 0;

    private void AddIdleSteps(int first, int last)
    {
        if (first == last)
        {
            _table.Add($"{first}", Steps[first].Action ?? "", "", ["no change"]);
            return;
        }

        List<string> actors = [.. Steps.Take(first..(last + 1)).Select(step => step.Action).OfType<string>()];
        List<string> items = actors.Count == 0 ? ["no change"] : [$"no change by {actors[0]}", .. actors[1..]];
        _table.Add($"{first}-{last}", "", "", items);
    }

    /// <summary>Adds the last changes in focus, and the first step, the last, the loop's and the failure's.</summary>
    private void AddFoldedSteps(int failingStep)
    {
        var lastChanges = Enumerable
            .Range(0, Steps.Count)
            .Where(index => ChangesAt(index).Count > 0)
            .TakeLast(MaxFoldedChanges);
        var shown = lastChanges.Union([0, failingStep, _trace.Loop ?? 0, Steps.Count - 1]).Order();
        int previous = -1;
        foreach (int index in shown)
        {
            int hidden = index - previous - 1;
            if (hidden > 0)
            {
                _table.AddRemark($"... {hidden} step{(hidden == 1 ? "" : "s")}");
            }

            // A row lists all that has changed since the row before it, in the hidden steps too.
            var changes = Changes(index == 0 ? null : Steps[previous], Steps[index]);
            AddStep(index == failingStep ? $"> {index}" : $"{index}", index, changes);
            previous = index;
        }
    }

    private void AddStep(string number, int index, List<string> changes)
    {
        var step = Steps[index];
        AddRows(number, index == 0 ? "start" : step.Action, step, changes);
        if (index == _trace.Loop)
        {
            _table.AddRemark("-- the loop starts here --");
        }
    }

    private void AddStepBackToLoop()
    {
        if (_trace.Loop is int loop)
        {
            var step = _trace.LoopStep ?? new TraceStep(_trace.LoopAction, () => Steps[loop].Values);
            AddRows("", step.Action, step, [.. Changes(Steps[^1], step), $"back to step {loop}"]);
        }
    }

    /// <summary>Adds a step's row, and one for each line that the step prints.</summary>
    private void AddRows(string number, string? actor, TraceStep step, List<string> changes)
    {
        string statement = Phrases.Shortened(step.Statement ?? "", MaxStatementLength);
        if (step.Location is not null)
        {
            statement = $"line {step.Location.Line, -3} {statement}";
        }

        _table.Add(number, actor ?? "", statement, changes);
        foreach (string line in step.Output?.TrimEnd('\n').Split('\n') ?? [])
        {
            _table.AddRemark($"prints: {line}");
        }
    }

    private List<string> ChangesAt(int index) => Changes(index == 0 ? null : Steps[index - 1], Steps[index]);

    /// <summary>"name = value" for each variable in focus that differs. With no step before, all of them do.</summary>
    private List<string> Changes(TraceStep? before, TraceStep after)
    {
        var oldValues = before?.Values;
        List<string> changes = [];
        foreach (var (name, value) in after.Values)
        {
            bool isInFocus = _focus is null || _focus.Variables.Contains(name);
            if (isInFocus && oldValues?.GetValueOrDefault(name) != value)
            {
                changes.Add($"{name} = {value}");
            }
        }

        return changes;
    }
}
