using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Output.Supervisors;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Interlock.Tests.Synthesis.Supervisors;

/// <summary>Compiles, runs and checks the code of supervisors, against the gates of their closed loops.</summary>
public sealed class SupervisorCodeTests : IDisposable
{
    /// <summary>Names that are keywords or that the code has itself, and variables of a single value.</summary>
    private const string AwkwardNames = """
        enum E = open, Open, signal, X, next, value__;
        enum One = only;
        input int[-3..5] $now;
        input int[4..4] four;
        input E state;
        input One solo;
        uncontrollable start, busy, accepted;
        controllable command, None, $if;
        alg E clk = if $now > 0: open else X end;
        plant status:
          disc int[0..3] count = 1;
          disc int[0..9] y = count + 1;
          disc bool $int in any;
          disc E given = signal;
          location idle: initial; marked;
            edge start when $now < four do given := clk goto running;
            edge busy, accepted;
            edge $if when false;
          location running: marked;
            edge command when state = Open do count := count + 1 goto Done;
          location Done: marked;
            edge None when count = 3 do count := 0, $int := not $int goto idle;
            edge accepted when count < 3 goto idle;
        end
        plant invariant $now != 2 or not status.running;
        requirement invariant psl: status.count != 0 or status.$int;
        """;

    private static readonly string Lock = File.ReadAllText(Repository.File("examples/lock/lock.cif"));

    private static readonly Lazy<EventSupervisor> LockSupervisor = new(() => Synthesize(Lock, "lock").Supervisor!);

    private static readonly Lazy<List<Walk>> Walks = new(() => [.. Dice.Seeds(18).Select(WalkFor).OfType<Walk>()]);

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_walks_meet_every_kind_of_answer()
    {
        Assert.True(Walks.Value.Count >= 8, $"only {Walks.Value.Count} models have code");
        var answers = Walks.Value.SelectMany(walk => walk.Calls, (_, call) => $"{call.Kind} {call.Expected}").ToList();
        string[] kinds = ["start 0", "start 1", @"event 0 \[c", "event 1", @"input 0 \[c.;c", "input 1", "input 2"];
        Assert.All(kinds, kind => Assert.Contains(answers, answer => Regex.IsMatch(answer, kind)));
    }

    [NeedsTool("gcc")]
    public void The_C_follows_the_closed_loop_step_for_step()
    {
        foreach (var walk in Walks.Value)
        {
            Save(walk.Supervisor, ".c");
        }

        // Each supervisor is a unit of its own, as its static functions need.
        string hosts = string.Concat(Walks.Value.Select(HostInC));
        string runs = string.Concat(Walks.Value.Select(walk => $"run_{walk.Name}();"));
        _scratch.Write("main.c", $"#include <stdio.h>\n{hosts}int main(void) {{ {runs} return 0; }}\n");
        string[] sources = ["main.c", .. Walks.Value.Select(walk => $"{walk.Name}.c")];
        string[] options = ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-o", "main"];
        Assert.Equal("", ReferenceTool.Run("gcc", _scratch.Folder, [.. options, .. sources]));
        string printed = ReferenceTool.Run(Path.Combine(_scratch.Folder, "main"), _scratch.Folder);
        Assert.Equal(ExpectedLines(), printed.TrimEnd().Split('\n'));
    }

    [Fact]
    public void The_C_sharp_follows_the_closed_loop_step_for_step()
    {
        var assembly = Compile(Walks.Value.Select(walk => Save(walk.Supervisor, ".cs")));
        Assert.Equal(ExpectedLines(), Walks.Value.SelectMany(walk => RunInCSharp(assembly, walk)));
    }

    [NeedsTool("ghdl")]
    public void GHDL_accepts_the_VHDL_which_was_proved_on_saving()
    {
        List<EventSupervisor> supervisors = [LockSupervisor.Value, .. Walks.Value.Select(walk => walk.Supervisor)];
        _scratch.Write("all.vhd", string.Concat(supervisors.Select(supervisor => Save(supervisor, ".vhd"))));
        Assert.Equal("", ReferenceTool.Run("ghdl", _scratch.Folder, "-a", "--std=93", "all.vhd"));
        foreach (string entity in supervisors.Take(2).Select(supervisor => $"{supervisor.Name}_supervisor"))
        {
            Assert.Equal("", ReferenceTool.Run("ghdl", _scratch.Folder, "--synth", "--std=93", "--out=none", entity));
        }
    }

    [NeedsTool("NuSMV")]
    public void NuSMV_finds_the_same_states_and_verdicts()
    {
        var reports = Dice.Seeds(4).Select(seed => Synthesize(new RandomPlant(new Dice(seed)).Write(), $"m{seed}"));
        var leavingOut = Model.Parse(Lock, "partly.cif").Synthesize(new() { Enforce = ["no_flush"] });
        Assert.Contains(leavingOut.Results, result => result.Verdict == Verdict.Fails);
        LoadOptions given = new()
        {
            Formulas = [PropertyText.Invariant("not upper.light.Green"), PropertyText.Ctl("AG EF water.High")],
        };
        var withFormulas = Model.Parse(Lock, "given.cif", given).Synthesize();
        foreach (
            var report in reports.Where(report => report.Supervisor is not null).Concat([leavingOut, withFormulas])
        )
        {
            Save(report.Supervisor!, ".smv");
            string printed = ReferenceTool.Run("NuSMV", _scratch.Folder, "-r", $"{report.Supervisor!.Name}.smv");
            Assert.Contains($"reachable states: {report.States} (", printed, StringComparison.Ordinal);
            var checkedResults = report.Results.Skip(1).Where(result => result.Kind != "implementation");
            var expected = checkedResults.Select(result => result.Verdict == Verdict.Holds ? "true" : "false");
            var found = Regex.Matches(printed, "is (true|false)$", RegexOptions.Multiline);
            Assert.Equal(expected.Order(), found.Select(verdict => verdict.Groups[1].Value).Order());
        }
    }

    [NeedsTool("ghdl")]
    public void Awkward_names_and_a_model_with_no_variables_give_valid_code()
    {
        const string Stateless = "plant p: uncontrollable u; location: initial; marked; edge u; end";
        foreach (string text in (string[])[AwkwardNames, Stateless])
        {
            var supervisor = Synthesize(text, "int").Supervisor!;
            Save(supervisor, ".smv");
            Save(supervisor, ".vhd");
            Save(supervisor, ".c");
            Compile([Save(supervisor, ".cs")]);
            Assert.Equal("", ReferenceTool.Run("ghdl", _scratch.Folder, "-s", "--std=93", "int.vhd"));
            Assert.Equal("", ReferenceTool.Run("gcc", _scratch.Folder, "-Wall", "-Wextra", "-fsyntax-only", "int.c"));
        }
    }

    [Theory]
    [InlineData("current.upper_gate <= Opening", "current.upper_gate <= Closing")]
    [InlineData("if not occurred then try_lower_light_c_go; end if;", "")]
    [InlineData("current.wanted <= given.wanted;", "")]
    [InlineData("current.water /= Between", "false")]
    [InlineData("running : boolean := false", "running : boolean := true")]
    public void Reading_back_notices_wrong_VHDL(string right, string wrong)
    {
        var written = VhdlSupervisor.Write(new SupervisorProgram(LockSupervisor.Value));
        Budget budget = new(null, null);
        var code = SupervisorSaving.ReadBack("lock.vhd", Mutated(written.Text, right, wrong), budget);
        AssertDiffers(() => new VhdlReadBack(written, code).Check(budget));
    }

    [Theory]
    [InlineData("next(upper_gate) = Opening", "next(upper_gate) = Closing")]
    [InlineData("INIT water = Low", "")]
    [InlineData("no_flush := upper_paddle = Down", "no_flush := upper_paddle = Up")]
    [InlineData("TRANS next(wanted) = wanted |", "TRANS TRUE |")]
    public void Reading_back_notices_wrong_SMV(string right, string wrong)
    {
        SmvSupervisedModel written = new(new SupervisorProgram(LockSupervisor.Value));
        Budget budget = new(null, null);
        var code = SupervisorSaving.ReadBack("lock.smv", Mutated(written.Write(), right, wrong), budget);
        AssertDiffers(() => SmvReadBack.Check(written, code, budget));
    }

    [Theory]
    [InlineData("controllable c; location: initial; marked; edge c;", "bounded_response")]
    [InlineData(
        "controllable a, b; location s: initial; edge a goto t; edge b goto u; location t: marked; location u: marked;",
        "confluence"
    )]
    [InlineData(
        "uncontrollable e; location s: initial; edge e goto t; edge e goto u; location t: marked; location u: marked;",
        "several outcomes"
    )]
    public void A_supervisor_that_is_not_implementable_has_SMV_but_no_code(string body, string reason)
    {
        var supervisor = Synthesize($"plant p: {body} end", "odd").Supervisor!;
        Assert.Contains("AG EF", Save(supervisor, ".smv"), StringComparison.Ordinal);
        foreach (string extension in (string[])[".c", ".cs", ".vhd"])
        {
            var error = Assert.Single(Assert.Throws<ModelException>(() => Save(supervisor, extension)).Diagnostics);
            Assert.Equal("IL1026", error.Code);
            Assert.Contains(reason, error.Message, StringComparison.Ordinal);
        }

        Assert.Single(Directory.GetFiles(_scratch.Folder));
    }

    [NeedsTool("gcc")]
    public void The_lock_s_host_prints_what_its_README_says()
    {
        Save(LockSupervisor.Value, ".c");
        string[] arguments = ["-Wall", "-I.", "-o", "lock", "lock.c", Repository.File("examples/lock/host.c")];
        Assert.Equal("", ReferenceTool.Run("gcc", _scratch.Folder, arguments));
        string printed = ReferenceTool.Run(Path.Combine(_scratch.Folder, "lock"), _scratch.Folder);
        string readme = File.ReadAllText(Repository.File("examples/lock/README.md"));
        Assert.Contains($"```text\n{printed}```", readme, StringComparison.Ordinal);
    }

    /// <summary>There may be no warning.</summary>
    private static Assembly Compile(IEnumerable<string> sources)
    {
        var compilation = CSharpCompilation.Create(
            "supervisors",
            sources.Select(source => CSharpSyntaxTree.ParseText(source)),
            [MetadataReference.CreateFromFile(typeof(object).Assembly.Location)],
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary)
        );
        using MemoryStream image = new();
        Assert.Empty(compilation.Emit(image).Diagnostics);
        return Assembly.Load(image.ToArray());
    }

    private static void AssertDiffers(Action check) =>
        Assert.Contains("differ in", Assert.Throws<EvidenceException>(check).Message, StringComparison.Ordinal);

    private static string Mutated(string text, string right, string wrong)
    {
        Assert.Contains(right, text, StringComparison.Ordinal);
        return text.Replace(right, wrong, StringComparison.Ordinal);
    }

    private static Report Synthesize(string text, string name) =>
        Model.Parse(text, $"{name}.cif").Synthesize(new() { ForCode = true });

    private static Walk? WalkFor(int seed)
    {
        Dice dice = new(seed);
        if (
            Synthesize(new RandomPlant(dice).Write(), $"m{seed}").Supervisor is not { IsImplementable: true } supervisor
        )
        {
            return null;
        }

        List<Signal> given = [.. new SupervisorProgram(supervisor).Start.Given.Select(value => value.Variable)];
        return new Walk(supervisor, new ReferenceWalk(supervisor, dice).Calls(given, count: 60));
    }

    private static IEnumerable<string> ExpectedLines() =>
        Walks.Value.SelectMany(walk => walk.Calls, (_, call) => call.Expected);

    private static string FieldFor(string variable) => variable.Replace('.', '_');

    private static string HostInC(Walk walk)
    {
        string name = walk.Name;
        string Statement(HostCall call)
        {
            var fields = call.Values.Select(entry => $".{FieldFor(entry.Key)} = {entry.Value}");
            return call.Kind switch
            {
                "start" => $"{name}_start(&c, &({name}_initial){{{string.Join(", ", fields)}}})",
                "event" => $"{name}_report(&c, {$"{name}_event_{call.Name}".ToUpperInvariant()})",
                _ => $"{name}_set_{call.Name}(&c, {call.Values[call.Name]})",
            };
        }

        var values = walk.Variables.Select(variable => $"printf(\" %d\", (int)c->state.{FieldFor(variable)});");
        return $$"""
            #include "{{name}}.h"
            static void show_{{name}}({{name}}_controller *c, int status) {
              printf("%d [", status);
              for (int i = 0; i < c->command_count; i++) { printf("%s;", {{name}}_command_name(c->commands[i])); }
              printf("]"); {{string.Concat(values)}} printf("\n");
            }
            static void run_{{name}}(void) {
              static {{name}}_controller c;
              if ({{name}}_set_key(&c, true) != {{name.ToUpperInvariant()}}_NOT_STARTED) { puts("started"); }
              {{string.Join('\n', walk.Calls.Select(call => $"show_{name}(&c, {Statement(call)});"))}}
            }

            """;
    }

    private static IEnumerable<string> RunInCSharp(Assembly assembly, Walk walk)
    {
        var type = assembly.GetType($"{walk.Name.ToUpperInvariant()}Supervisor")!;
        object controller = Activator.CreateInstance(type)!;
        foreach (var call in walk.Calls)
        {
            var method = type.GetMethods()
                .Single(known => known.Name.Equals(MethodFor(call), StringComparison.OrdinalIgnoreCase));
            object[] arguments =
                call.Kind == "event"
                    ? [Enum.Parse(type.GetNestedType("Event")!, call.Name)]
                    :
                    [
                        .. method
                            .GetParameters()
                            .Zip(call.Values.Values, (known, value) => Typed(known.ParameterType, value)),
                    ];
            int status = (int)method.Invoke(controller, arguments)!;
            var commands = ((Array)type.GetProperty("Commands")!.GetValue(controller)!).Cast<object>();
            object state = type.GetProperty("State")!.GetValue(controller)!;
            var values = walk.Variables.Select(variable =>
                state.GetType().GetField(FieldFor(variable))!.GetValue(state)
            );
            yield return $"{status} [{string.Concat(commands.Select(command => $"{command};"))}]"
                + string.Concat(values.Select(value => $" {Convert.ToInt32(value, CultureInfo.InvariantCulture)}"));
        }
    }

    private static string MethodFor(HostCall call) =>
        call.Kind switch
        {
            "start" => "Start",
            "event" => "Report",
            _ => $"Set{call.Name}",
        };

    private static object Typed(Type type, int value) =>
        type.IsEnum ? Enum.ToObject(type, value) : Convert.ChangeType(value, type, CultureInfo.InvariantCulture);

    private string Save(EventSupervisor supervisor, string extension)
    {
        string path = Path.Combine(_scratch.Folder, supervisor.Name + extension);
        supervisor.Save(path);
        Assert.All(File.ReadLines(path), line => Assert.True(line.Length <= 120 && !line.EndsWith(' '), line));
        return File.ReadAllText(path);
    }

    private sealed record Walk(EventSupervisor Supervisor, List<HostCall> Calls)
    {
        public string Name => Supervisor.Name;

        public IEnumerable<string> Variables =>
            Supervisor.ClosedLoop.Network.Variables.Select(variable => variable.Name);
    }
}
