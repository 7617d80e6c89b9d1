using Interlock.Core;
using Interlock.Core.Logic;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Explicit.Automata;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Tests.Engines;

public sealed class ExplicitSearchTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 2)]
    [InlineData(3, 8)]
    [InlineData(7, 3)]
    public void Every_state_is_stored_once_while_the_tables_grow(int words, int threads)
    {
        const int Count = 400_000;
        Budget budget = new(TimeSpan.FromMinutes(2));
        using (WorkerPool crew = new(threads))
        using (BreadthFirstSearch search = new(new Scattered(words, Count), crew, budget))
        {
            search.Complete();
            Assert.Equal((Count, 3 * Count), (search.States, search.Transitions));
            Assert.Equal(
                Enumerable.Range(0, Count),
                search.Numbers.Select(state => (int)search.VectorOf(state)[0]).Order()
            );
            Assert.All(search.Numbers.Take(5_000).Select(search.VectorOf), vector =>
                Assert.Equal(Scattered.VectorOf((int)vector[0], words), vector)
            );
            Assert.Equal(Scattered.Goal, (int)search.RunTo(StateFaults.Violation).States[^1][0]);
        }

        Assert.Equal(0, budget.MemoryInUse);
    }

    [Theory]
    [InlineData(2, 5)]
    [InlineData(4, 15)]
    [InlineData(9, 30)]
    public void A_squeeze_keeps_vectors_apart_whether_they_fit_it_or_not(int words, int varyingBits)
    {
        Dice dice = new(words);
        ulong[] always = [.. Enumerable.Repeat(1UL << 60, words)],
            ever = Array.ConvertAll(always, word => word | (((1UL << varyingBits) - 1) << 7));
        using StateStore store = new(words, new Budget());
        StateCodec codec = new(words, BitPacker.IsSupported ? BitPacker.For(always, ever) : null, store.Subtrees);
        ulong[] Vector(int _) =>
            Array.ConvertAll(always, word =>
                word ^ ((ulong)dice.Below(1 << varyingBits) << 7) ^ (dice.OneIn(4 * words) ? 1UL << dice.Below(64) : 0)
            );
        List<ulong[]> vectors = [.. Enumerable.Range(0, 5_000).Select(Vector)];
        store.Safepoint.Enter();
        var keys = vectors.ConvertAll(vector => codec.Pack(vector));
        Assert.Equal(vectors, keys.Select(key => codec.Unpack(key).ToArray()));
        Assert.Equal(keys, vectors.Select(vector => codec.Pack(vector)));
        Assert.InRange(codec.Misfits, BitPacker.IsSupported ? 1 : 0, vectors.Count);
    }

    [Fact]
    public void Automata_are_small()
    {
        Formula p = Formula.Atom(SpaceProperty.AtomOf(0)),
            q = Formula.Atom(SpaceProperty.AtomOf(1));
        static Formula Often(int mark) => Formula.Always(Formula.Eventually(Formula.Atom(SpaceProperty.AtomOf(mark))));
        Formula[] formulas =
        [
            Formula.Always(p),
            Formula.Binary(FormulaOperator.Until, p, q),
            Often(0),
            !Often(0),
            Often(0) & Often(1) & Often(2) & Often(3),
            Formula.Always(!p | Formula.Eventually(q)),
            Formula.Always(p) & Formula.Eventually(!p),
        ];
        Assert.Equal(
            [1, 2, 1, 2, 1, 2, 1],
            formulas.Select(formula => LtlTranslation.Translate(formula, new Budget()).Edges.Count)
        );
    }

    /// <summary>The numbers below a count, each with three successors that lie far apart.</summary>
    private sealed class Scattered(int words, int count) : StateSpace
    {
        public const int Goal = 123_456;

        public override int Words => words;

        public override int MarkCount => 0;

        public static ulong[] VectorOf(int number, int words) =>
            [
                .. Enumerable
                    .Range(0, words)
                    .Select(word => (ulong)(word == 0 ? number : number % (word * 97)) << (word * 7)),
            ];

        public override Expander NewExpander() => new Steps(words, count);

        private sealed class Steps(int words, int count) : Expander
        {
            public override void Start(Successors initial) => Fill(initial, 0);

            public override void Expand(ReadOnlySpan<ulong> state, Successors successors)
            {
                Fill(successors, (int)state[0] + 1, (int)state[0] * 3, ((int)state[0] * 7) + 5);
                successors.Findings = state[0] == Goal ? StateFaults.Violation : StateFaults.None;
            }

            private void Fill(Successors successors, params int[] numbers)
            {
                successors.Clear();
                Array.ForEach(numbers, number => successors.Add(VectorOf(number % count, words), 0));
            }
        }
    }
}
