using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages;
using Interlock.Languages.Smv;
using Interlock.Languages.Vhdl;

namespace Interlock.Tests.Languages.WordLevel;

/// <summary>What the word-level layer leaves on a circuit must say the same as its gates.</summary>
public sealed class KeptStructureTests
{
    private const string Design = """
        library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
        entity store is
          port (clk, we, swap : in std_logic; wa, ra : in natural range 0 to 4; d : in unsigned(2 downto 0);
                q : out unsigned(2 downto 0));
        end;
        architecture rtl of store is
          type words is array (4 downto 0) of unsigned(2 downto 0);
          type phase is (idle, busy, done);
          signal ram, shifted, fixed : words := (others => "000");
          signal state : phase := idle;
          signal timer : unsigned(3 downto 0) := x"0";
          signal level : integer range -3 to 2 := -3;
          signal sample : signed(2 downto 0) := "100";
        begin
          q <= ram(ra) xor shifted(ra) xor fixed(1);
          process (clk) begin
            if rising_edge(clk) then
              if we = '1' then ram(wa) <= d; timer <= timer + 3; end if;
              if swap = '1' then ram(ra) <= not d; timer <= timer - 1; end if;
              shifted <= shifted(3 downto 0) & d;
              fixed(1) <= d;
              state <= phase'val(wa mod 3);
              level <= wa - 3;
              sample <= signed(d);
            end if;
          end process;
        end;
        """;

    private static Budget Limits => new(TimeSpan.FromMinutes(1));

    [Fact]
    public void A_memory_has_the_words_that_its_ports_write_and_read()
    {
        var circuit = ReadDesign();
        var memory = Assert.Single(circuit.Memories);
        Assert.Equal(("ram", 5, 1, 2), (memory.Name, memory.Words.Count, memory.Reads.Count, memory.Writes.Count));

        RandomSimulation run = new(circuit, new Dice(1));
        long[] words = new long[memory.Words.Count];
        for (int cycle = 0; cycle < 200; cycle++)
        {
            Assert.Equal(words, memory.Words.Select(run.CodeOf));
            var read = memory.Reads[0];
            Assert.True(run.Now[read.Enable]);
            Assert.Equal(words[run.CodeOf(read.Address)], run.CodeOf(read.Data));
            foreach (var write in memory.Writes.Where(write => run.Now[write.Enable]))
            {
                words[run.CodeOf(write.Address)] = run.CodeOf(write.Data);
            }

            run.Step();
        }

        Assert.Contains(words, word => word != 0);
    }

    [Fact]
    public void A_counter_moves_by_its_last_step_that_is_reached()
    {
        var circuit = ReadDesign();
        var counter = Assert.Single(circuit.Counters);
        Assert.Equal("timer", counter.Name);
        Assert.Equal([3, -1], counter.Steps.Select(step => step.Amount));

        RandomSimulation run = new(circuit, new Dice(1));
        for (int cycle = 0; cycle < 100; cycle++)
        {
            long amount = counter.Steps.LastOrDefault(step => run.Now[step.When])?.Amount ?? 0;
            long expected = (run.CodeOf(counter.Latches) + amount + 16) % 16;
            run.Step();
            Assert.Equal(expected, run.CodeOf(counter.Latches));
        }
    }

    [Theory]
    [InlineData("we", "Boolean 0..1 '0' '1'")]
    [InlineData("state", "Enumeration 0..2 idle busy done")]
    [InlineData("level", "Integer -3..2")]
    [InlineData("timer", "BitVector 0..15")]
    [InlineData("sample", "BitVector -4..3")]
    public void A_signal_of_VHDL_has_its_type(string name, string expected) =>
        Assert.Equal(expected, TypeOf(ReadDesign(), name));

    [Theory]
    [InlineData("boolean", "TRUE", "Boolean 0..1 FALSE TRUE", 1)]
    [InlineData("{idle, busy, 7}", "busy", "Enumeration 0..2 idle busy 7", 1)]
    [InlineData("-3..2", "-1", "Integer -3..2", -1)]
    [InlineData("signed word[3]", "-0sd3_2", "BitVector -4..3", -2)]
    public void A_variable_of_SMV_has_its_type(string declared, string value, string expected, long number)
    {
        SourceText text = new("model.smv", $"MODULE main VAR x : {declared}; ASSIGN init(x) := {value};");
        var circuit = new SmvReader(new ReadRequest([text]), new DiagnosticBag(), Limits).Read()!.Circuit;
        Assert.Equal(expected, TypeOf(circuit, "x"));
        Assert.Equal(number, new RandomSimulation(circuit, new Dice(1)).NumberOf("x"));
    }

    [Fact]
    public void A_type_gives_the_meaning_of_the_bits()
    {
        RandomSimulation run = new(ReadDesign(), new Dice(1));
        for (int cycle = 0; cycle < 50; cycle++)
        {
            long address = run.NumberOf("wa");
            long data = run.NumberOf("d");
            run.Step();
            Assert.Equal(address - 3, run.NumberOf("level"));
            Assert.Equal(address % 3, run.NumberOf("state"));
            Assert.Equal(data < 4 ? data : data - 8, run.NumberOf("sample"));
        }
    }

    private static Circuit ReadDesign()
    {
        ReadRequest request = new([new SourceText("store.vhd", Design)]);
        return VhdlReader.Read(request, new DiagnosticBag(), Limits)!.Circuit;
    }

    private static string TypeOf(Circuit circuit, string name)
    {
        var type = circuit.Signals.Single(signal => signal.Name == name).Type!;
        return string.Join(' ', [$"{type.Kind} {type.Low}..{type.High}", .. type.Literals]);
    }
}
