using System.Text.RegularExpressions;
using Interlock.Core.Circuits;
using Interlock.Core.Logic;

namespace Interlock.Engines.Evidence.Explaining;

/// <summary>
/// Explains a counterexample of a circuit: a few sentences on how the property fails, and the values that cause that.
/// The sentences come from the property's own <see cref="Narration"/>, or else from <see cref="Blame"/>.
/// </summary>
internal sealed partial class CircuitExplainer
{
    /// <summary>More sentences would tell more of a wide disjunction, and hide the first of them.</summary>
    private const int MostRemarks = 8;

    /// <summary>The causes of one undefined value leave room for those of the failure itself.</summary>
    private const int MostLeadingCauses = 3;

    private readonly Circuit _circuit;
    private readonly Property _property;
    private readonly CircuitRun _run;
    private readonly Trace _trace;
    private readonly List<Signal> _signalsInProperty;
    private readonly CauseSearch _search;

    public CircuitExplainer(Circuit circuit, Property property, CircuitRun run, Trace trace)
    {
        _circuit = circuit;
        _property = property;
        _run = run;
        _trace = trace;

        // The gates of a hardware property also watch the assumptions, whose signals say nothing about the failure.
        _signalsInProperty = circuit.ShowsCycles ? SignalsNamedIn(property.Text, circuit) : [];

        // Of two names for one wire, the property's comes first.
        _search = new CauseSearch(circuit, run, _signalsInProperty.Union(circuit.Signals).Except(property.Outputs));
    }

    /// <summary>The explanation, or null if there is nothing to say.</summary>
    /// <param name="blame">Finds the conditions to blame. It is called only if the property has no remarks.</param>
    public Explanation? Explain(Func<List<BlamedCondition>> blame)
    {
        RunValues values = new(_trace.Steps.Count, _trace.Loop, _search.IsTrue);
        var remarks = _property.Narration?.Subject == _property.Formula ? _property.Narration.Tell(values) : [];
        if (remarks.Count > 0)
        {
            var roots =
                from remark in remarks
                from condition in remark.Conditions
                select new TimedNode(condition.Node, remark.Position);
            return WithUndefinedValues(ExplainRemarks(remarks), [.. roots]);
        }

        var conditions = blame();
        if (conditions.Count == 0)
        {
            return null;
        }

        // An invariant's atom also watches the assumptions, which are not what fails.
        TimedNode RootOf(BlamedCondition atom) =>
            new((_property.Facts?.Claimed ?? atom.Part.Literal).Node, atom.Position);

        var atoms = conditions.Where(condition => condition.Part.IsAtom);
        return WithUndefinedValues(ExplainConditions(conditions), [.. atoms.Select(RootOf)]);
    }

    [GeneratedRegex(@"[A-Za-z]\w*")]
    private static partial Regex Identifier();

    /// <summary>The signals whose names, without their instance paths, occur in a text.</summary>
    private static List<Signal> SignalsNamedIn(string text, Circuit circuit)
    {
        var identifiers = Identifier().Matches(text).Select(match => match.Value);
        HashSet<string> names = new(identifiers, StringComparer.OrdinalIgnoreCase);

        bool IsNamed(Signal signal) =>
            Identifier().Matches(signal.Name) is [.., var last] && names.Contains(last.Value);

        return [.. circuit.Signals.Where(IsNamed)];
    }

    private Explanation ExplainRemarks(IReadOnlyList<Remark> remarks)
    {
        List<Cause> causes = [];
        foreach (var remark in remarks)
        {
            foreach (var condition in remark.Conditions)
            {
                causes.AddRange(_search.Find(condition, remark.Position, mayNameRoot: true));
            }
        }

        // What drives the last condition comes after all that the text names.
        var last = remarks[^1];
        causes.AddRange(last.Conditions.SelectMany(condition => _search.Find(condition, last.Position)));
        if (last.Awaited is { } goal)
        {
            causes.InsertRange(0, new BlockingVariables(_circuit, _run, goal).Find());
        }

        string summary = string.Join(' ', remarks.Select(remark => remark.Sentence).Distinct().Take(MostRemarks));
        return new Explanation(last.Position, summary, last.Place.Location, SelectShown(causes));
    }

    private Explanation ExplainConditions(List<BlamedCondition> conditions)
    {
        var wordings = conditions.ConvertAll(NarrowWording);
        string summary = Blame.Summarise(
            conditions.Zip(wordings, (condition, wording) => (wording, condition.Position, condition.IsEndless))
        );
        var place = wordings[^1]?.Place ?? _property.Place;
        var causes = SelectShown(FindCauses(conditions));
        if (_signalsInProperty.Count > 0)
        {
            causes = [.. causes.OrderBy(cause => cause.StepOfLastChange(_trace))];
        }

        return new Explanation(conditions[^1].Position, summary, place.Location, causes);
    }

    /// <summary>The causes of some conditions, the most telling first.</summary>
    private List<Cause> FindCauses(List<BlamedCondition> conditions)
    {
        List<Cause> causes = [];
        foreach (var atom in Enumerable.Reverse(conditions).Where(condition => condition.Part.IsAtom))
        {
            causes.AddRange(_search.Find(atom.Part.Literal, atom.Position, only: _signalsInProperty));
        }

        var last = conditions[^1];
        if (last.IsEndless && last.Part.IsAtom)
        {
            causes.InsertRange(0, new BlockingVariables(_circuit, _run, goal: !last.Part.Literal).Find());
        }
        else if (causes.Count is > 0 and < Explanation.MostCauses)
        {
            // There is room to go one step further back, from the value that changed last.
            var latest = causes.MaxBy(cause => cause.StepOfLastChange(_trace))!;
            causes.AddRange(FindCausesOfChange(latest));
        }

        return causes;
    }

    private IEnumerable<Cause> FindCausesOfChange(Cause effect)
    {
        int step = effect.StepOfLastChange(_trace);
        if (step == 0)
        {
            return [];
        }

        var changed = _circuit.Signals.First(signal => signal.Name == effect.Name);
        return _search
            .FindCausesOfChange(changed, step)
            .Where(cause => cause.Name != effect.Name)
            .Select(cause => cause with { Role = $"this led to that value of {effect.Name}" });
    }

    /// <summary>The text of the smallest part of a false condition that is false too.</summary>
    private FormulaSource? NarrowWording(BlamedCondition condition)
    {
        var wording = condition.Part.Wording;
        while (!condition.IsEndless && wording is { Sense: false })
        {
            var falsePart = wording.Parts.FirstOrDefault(part => !_search.IsTrue(part.Holds, condition.Position));
            if (falsePart.Wording is null)
            {
                break;
            }

            wording = falsePart.Wording with { Sense = false };
        }

        return wording;
    }

    /// <summary>Puts a failed range check and the values at power-up first, if the failure rests on those.</summary>
    private Explanation WithUndefinedValues(Explanation explanation, List<TimedNode> roots)
    {
        if (_property.Facts is not { } facts || facts.Subject != _property.Formula)
        {
            return explanation;
        }

        var (check, position, registers) = UndefinedValues.In(new DynamicSlice(_circuit, _run, roots), facts);
        List<Cause> leading = [];
        if (check is not null)
        {
            leading.AddRange(_search.Find(check.Happens, position, mayNameRoot: true).Take(MostLeadingCauses));
            string summary = $"At step {position}, {check.Message}{check.InInstance}. {explanation.Summary}";
            explanation = explanation with { Summary = summary, Place = check.Place.Location };
        }

        var powerUp = registers.Take(MostLeadingCauses).Select(name => new Cause(name, 0, PowerUpHint.Role)).ToList();
        leading.RemoveAll(cause =>
            cause.StepOfLastChange(_trace) == 0 && powerUp.Exists(register => register.Name == cause.Name)
        );
        return explanation with { Causes = SelectShown([.. leading, .. powerUp, .. explanation.Causes]) };
    }

    /// <summary>The first few causes that the trace has a value for, with each value once.</summary>
    private List<Cause> SelectShown(List<Cause> causes)
    {
        bool IsInTrace(Cause cause) =>
            cause.Step < _trace.Steps.Count && _trace.Steps[cause.Step].Values.ContainsKey(cause.Name);

        var distinct = causes.Where(IsInTrace).DistinctBy(cause => (cause.Name, cause.StepOfLastChange(_trace)));
        return [.. distinct.Take(Explanation.MostCauses)];
    }
}
