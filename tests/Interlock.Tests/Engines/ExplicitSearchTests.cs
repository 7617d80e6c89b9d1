using Interlock.Core;
using Interlock.Core.Logic;
using Interlock.Core.StateSpaces;
using Interlock.Engines.Explicit.Automata;
using Interlock.Engines.Explicit.Search;

namespace Interlock.Tests.Engines;

/// <summary>The parts of the explicit engine on their own, without a modelling language.</summary>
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
        using (WorkerPool pool = new(threads))
        using (BreadthFirstSearch search = new(new ScatteredSpace(words, Count), pool, budget))
        {
            search.RunToCompletion();
            Assert.Equal(Count, search.States);
            Assert.Equal(3 * Count, search.Transitions);

            var vectors = search.StateNumbers.Select(search.VectorOf).ToList();
            Assert.Equal(Enumerable.Range(0, Count), vectors.Select(vector => (int)vector[0]).Order());
            foreach (ulong[] vector in vectors.Take(5_000))
            {
                Assert.Equal(ScatteredSpace.VectorOf((int)vector[0], words), vector);
            }

            var run = search.FindRunTo(StateFaults.Violation);
            Assert.Equal(ScatteredSpace.FaultyNumber, (int)run.States[^1][0]);
        }

        Assert.Equal(0, budget.MemoryInUse);
    }

    [Theory]
    [InlineData(2, 5)]
    [InlineData(4, 15)]
    [InlineData(9, 30)]
    public void A_codec_keeps_vectors_apart_whether_they_fit_its_packer_or_not(int words, int varyingBits)
    {
        const ulong ConstantBits = 1UL << 60;
        const int FirstVaryingBit = 7;
        ulong varyingMask = ((1UL << varyingBits) - 1) << FirstVaryingBit;
        ulong[] setInAll = [.. Enumerable.Repeat(ConstantBits, words)];
        ulong[] setInAny = [.. Enumerable.Repeat(ConstantBits | varyingMask, words)];
        var packer = BitPacker.IsSupported ? BitPacker.TryCreate(setInAll, setInAny) : null;
        using StateStore store = new(words, new Budget());
        StateCodec codec = new(words, packer, store.Subtrees);
        Dice dice = new(words);
        List<ulong[]> vectors = [.. Enumerable.Range(0, 5_000).Select(_ => RandomVector())];

        store.Safepoint.Enter();
        var keys = vectors.ConvertAll(vector => codec.Pack(vector));
        Assert.Equal(vectors, keys.Select(key => codec.Unpack(key).ToArray()));
        Assert.Equal(keys, vectors.Select(vector => codec.Pack(vector)));
        Assert.InRange(codec.Misfits, BitPacker.IsSupported ? 1 : 0, vectors.Count);

        ulong[] RandomVector()
        {
            ulong[] vector = new ulong[words];
            for (int word = 0; word < words; word++)
            {
                vector[word] = ConstantBits ^ ((ulong)dice.Below(1 << varyingBits) << FirstVaryingBit);

                // A bit that is flipped just anywhere often makes a misfit.
                if (dice.OneIn(4 * words))
                {
                    vector[word] ^= 1UL << dice.Below(64);
                }
            }

            return vector;
        }
    }

    [Fact]
    public void Automata_are_small()
    {
        var p = Atom(0);
        var q = Atom(1);
        Assert.Equal(1, CountStates(Formula.Always(p)));
        Assert.Equal(2, CountStates(Formula.Binary(FormulaOperator.Until, p, q)));
        Assert.Equal(1, CountStates(Often(p)));
        Assert.Equal(2, CountStates(!Often(p)));
        Assert.Equal(1, CountStates(Often(p) & Often(q) & Often(Atom(2)) & Often(Atom(3))));
        Assert.Equal(2, CountStates(Formula.Always(!p | Formula.Eventually(q))));
        Assert.Equal(1, CountStates(Formula.Always(p) & Formula.Eventually(!p)));

        static Formula Atom(int mark) => Formula.Atom(SpaceProperty.AtomOf(mark));

        static Formula Often(Formula formula) => Formula.Always(Formula.Eventually(formula));

        static int CountStates(Formula formula) => LtlTranslation.Translate(formula, new Budget()).Edges.Count;
    }

    /// <summary>The numbers below a count, each with three successors that lie far apart.</summary>
    private sealed class ScatteredSpace(int words, int count) : StateSpace
    {
        /// <summary>The one state with a violation.</summary>
        public const int FaultyNumber = 123_456;

        public override int Words => words;

        public override int MarkCount => 0;

        /// <summary>The first word is the number. Each other one has a few bits that follow from it.</summary>
        public static ulong[] VectorOf(int number, int words)
        {
            ulong[] vector = new ulong[words];
            vector[0] = (ulong)number;
            for (int word = 1; word < words; word++)
            {
                vector[word] = (ulong)(number % (word * 97)) << (word * 7);
            }

            return vector;
        }

        public override Expander NewExpander() => new ScatteredExpander(words, count);

        private sealed class ScatteredExpander(int words, int count) : Expander
        {
            public override void Start(Successors initial) => Fill(initial, [0]);

            public override void Expand(ReadOnlySpan<ulong> state, Successors successors)
            {
                int number = (int)state[0];
                Fill(successors, [number + 1, number * 3, (number * 7) + 5]);
                successors.Faults = number == FaultyNumber ? StateFaults.Violation : StateFaults.None;
            }

            private void Fill(Successors successors, int[] numbers)
            {
                successors.Clear();
                foreach (int number in numbers)
                {
                    successors.Add(VectorOf(number % count, words), label: 0);
                }
            }
        }
    }
}
