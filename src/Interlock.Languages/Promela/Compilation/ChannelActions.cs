using System.Collections.Concurrent;
using Interlock.Core.Actions;
using Interlock.Core.StateSpaces;

namespace Interlock.Languages.Promela.Compilation;

/// <summary>Numbers the sequences of actions that steps make; 0 is the empty one.</summary>
internal sealed class ActionLog
{
    private readonly ConcurrentDictionary<(int Earlier, string Action), int> _numbers = [];
    private readonly ConcurrentDictionary<int, string[]> _sequences = new() { [0] = [] };
    private int _last;

    public string[] this[int sequence] => _sequences[sequence];

    public int Of(IEnumerable<string> actions) => actions.Aggregate(0, Then);

    public int Then(int earlier, string action) => _numbers.GetOrAdd((earlier, action), key =>
        {
            int number = Interlocked.Increment(ref _last);
            _sequences[number] = [.. _sequences[key.Earlier], key.Action];
            return number;
        });
}

/// <summary>
/// A program whose operations on global channels are actions. Where an atomic sequence makes several, they come one
/// after another: a last word of the vector holds those still to be told.
/// </summary>
internal sealed class ChannelActions(PromelaSpace system) : ActionSpace
{
    private readonly ActionLog _log = system.Log!;

    public override int Words => system.Words + 1;

    public override string NameOf(int label) => label == Lts.Tau ? ActionText.Tau : _log[label][0];

    public override Expander NewExpander() => new Splitter(system.NewExpander(), new Successors(system.Words), _log);

    public override ReplayedRun Replay(SpaceRun run)
    {
        List<ulong[]> states = [run.States[0][..^1]];
        List<int> labels = [];
        int? loop = null;
        for (int position = 0; position < run.Labels.Count; position++)
        {
            ulong[] next = run.States[position + 1 < run.States.Count ? position + 1 : run.Loop!.Value];
            loop = position == run.Loop ? labels.Count : loop;
            if (run.States[position][^1] == 0)
            {
                labels.Add(_log.Of([.. _log[run.Labels[position]], .. _log[(int)next[^1]]]));
                states.Add(next[..^1]);
            }
        }

        return system.Replay(new SpaceRun(loop is null ? states : states[..^1], labels, loop));
    }

    private sealed class Splitter(Expander system, Successors steps, ActionLog log) : Expander
    {
        public override void Start(Successors initial)
        {
            system.Start(steps);
            initial.Clear();
            Add(initial, steps[0], 0);
        }

        public override void Expand(ReadOnlySpan<ulong> state, Successors successors)
        {
            successors.Clear();
            if (state[^1] != 0)
            {
                Add(successors, state[..^1], (int)state[^1]);
                return;
            }

            system.Expand(state[..^1], steps);
            for (int i = 0; i < steps.Count; i++)
            {
                Add(successors, steps[i], steps.Labels[i]);
            }
        }

        private void Add(Successors successors, ReadOnlySpan<ulong> vector, int sequence)
        {
            string[] actions = log[sequence];
            vector.CopyTo(successors.Draft);
            successors.Draft[^1] = actions.Length > 1 ? (ulong)log.Of(actions[1..]) : 0;
            successors.Commit(actions.Length > 1 ? log.Then(0, actions[0]) : sequence);
        }
    }
}
