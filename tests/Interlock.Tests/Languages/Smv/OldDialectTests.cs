namespace Interlock.Tests.Languages;

/// <summary>The dialects before NuSMV's: that of CMU's SMV of 1992, and that of Cadence SMV.</summary>
public sealed class OldDialectTests
{
    [Theory]
    [InlineData(
        """
            MODULE main
            VAR b : boolean;
            ASSIGN init(b) := 0; next(b) := case b : 0; 1 : 1; esac;
            SPEC AG EX TRUE
            SPEC AX b
            """,
        "hh"
    )]
    [InlineData(
        """
            MODULE main
            VAR b : boolean; c : boolean;
            ASSIGN init(b) := 0; next(b) := b + c mod 2;
            SPEC AG (b & c -> AX !b)
            SPEC AG b + c < 2
            """,
        "hf"
    )]
    [InlineData("MODULE main VAR s : {idle, busy}; SPEC AG (!s = idle -> s = busy)", "h")]
    [InlineData(
        """
            MODULE main
            VAR b : boolean;
            ASSIGN init(b) := 0; next(b) := case b : 0; esac;
            SPEC AX b & AX AX !b
            """,
        "h"
    )]
    [InlineData(
        """
            MODULE main
            VAR n : 0..3; b : boolean;
            ASSIGN init(b) := 1; init(n) := 0; next(n) := (n + {0, 1}) mod 4;
            SPEC EX n = 1 & AX n < 2
            SPEC -1 mod 4 = 3
            """,
        "hh"
    )]
    [InlineData("MODULE main VAR count : boolean; T : boolean; ASSIGN count := 1; T := 0; SPEC count & !T", "h")]
    public void The_1992_dialect_is_recognised_and_says_so(string text, string verdicts)
    {
        var report = Smv.Check(text);
        Assert.Equal(verdicts, report.VerdictLetters());
        var note = Assert.Single(report.Diagnostics);
        Assert.Equal((Severity.Note, "IL1013"), (note.Severity, note.Code));
    }

    [Fact]
    public void A_type_error_in_a_NuSMV_model_does_not_change_its_dialect() =>
        Smv.AssertError(
            "MODULE main VAR b : boolean; ASSIGN init(b) := FALSE; next(b) := §1;",
            "cannot be given an integer"
        );

    [Theory]
    [InlineData(
        """
            n : 0..3;
            init(n) := 3;
            if (n > 0) next(n) := n-1;
            p : assert F G n = 0;
            q : assert G n > 0;
            """,
        "hf",
        4
    )]
    [InlineData(
        """
            n : 0..2;
            init(n) := 2;
            next(n) := n + 1;
            SPEC EX n = 0 & EX n = 1 & EX n = 2;
            SPEC AG (n = 0 -> AX n = 1);
            """,
        "hh",
        3
    )]
    [InlineData("c, x : boolean; if (c) x := 1; p : assert G (c -> x); q : assert G x;", "hf", 3)]
    [InlineData("c, x : boolean; if (c) x := 1; else x := 0; p : assert G (x <-> c);", "h", 2)]
    [InlineData(
        """
            a, b : boolean;
            x : 0..2;
            default x := 0;
            in { default { if (a) x := 1; } in { if (b) x := 2; } }
            p : assert G x = (b ? 2 : a);
            """,
        "h",
        4
    )]
    [InlineData(
        """
            s : {p, q, r};
            init(s) := p;
            switch (s) { p: next(s) := q; {q}: { next(s) := r; } default: next(s) := p; }
            t : assert X X s = r & G F s = p;
            """,
        "h",
        3
    )]
    [InlineData(
        """
            a, b : boolean;
            x := switch (a, b) { (0, 0): 0; (1, {0, 1}): 1; default: 2; };
            y := case { a: 1; default: 2 * b; };
            p : assert G x = y;
            """,
        "h",
        4
    )]
    [InlineData(
        """
            a : array 2..0 of boolean;
            i : 0..2;
            init(a) := [1, 0, 0];
            next(a[i]) := 1;
            p : assert a[2] & ~a[0] & G (i = 1 -> X a[1]);
            q : assert G ~a[0];
            """,
        "hf",
        12
    )]
    [InlineData(
        """
            a : array 0..1 of boolean;
            i : 0..2;
            x : boolean;
            a := 0;
            x := a[i];
            p : assert G (i < 2 -> ~x);
            q : assert G ~x;
            """,
        "hf",
        4
    )]
    [InlineData(
        """
            r : array 0..2 of boolean;
            first : -1..2;
            default first := -1;
            in chain (i = 2; i >= 0; i = i - 1) if (r[i]) first := i;
            p : assert G (r[1] -> first = ~r[0]);
            """,
        "h",
        8
    )]
    [InlineData(
        """
            a, b : struct { v : boolean; n : 0..1; }
            init(b.v) := 0;
            init(b.n) := 0;
            next(b) := a;
            p : assert G (a.n = 1 -> X b.n = 1);
            """,
        "h",
        16
    )]
    [InlineData("a, b : boolean; b <- a ^ 1; p : assert G (a <-> X ~b);", "h", 4)]
    [InlineData(
        """
            x : array 0..2 of 0..8;
            for (i = 0; i < 3; i = i + 1) {
              if (i = 0) x[i] := 1; else x[i] := x[i - 1] * 2;
              p[i] : assert x[i] = 2 ** i;
            }
            """,
        "hhh",
        1
    )]
    public void Cadence_statements_have_their_meaning(string body, string verdicts, long states)
    {
        string text = $"module main() {{ {body} }}";
        Assert.Equal((verdicts, states), (Smv.Verdicts(text), Smv.States(text)));
    }

    [Fact]
    public void Cadence_modules_have_ports_and_come_in_arrays()
    {
        const string Text = """
            typedef index 0..1;
            module toggle(bit) { next(bit) := ~bit; FAIRNESS running; }
            module both(a, b, result) { input a, b : boolean; output result : boolean; result := a & b; }
            module main(reset) {
              input reset : boolean;
              bits : array index of boolean;
              forall (i in index) { init(bits[i]) := 0; worker[i] : process toggle(bits[i]); }
              gate : both(bits[0], bits[1], all);
              never_both : assert G ~all;
              each_moves : assert G F bits[0] & G F bits[1];
            }
            """;
        var report = Smv.Check(Text);
        Assert.Equal("fh", report.VerdictLetters());
        var trace = report.Results[0].Trace!;
        Assert.Equal("0 0 1", trace.Column("all"));
        Assert.Equal(["worker[0]", "worker[1]"], trace.Steps.Skip(1).Select(step => step.Action).Order());
    }

    [Fact]
    public void An_assumption_restricts_only_the_proofs_that_use_it()
    {
        var report = Smv.Check(
            """
            module main() {
              go, done : boolean; init(done) := 0; next(done) := done | go;
              eager : assert F go; idle : assert G ~go; assume eager, idle;
              with : assert F done; without : assert F done;
              using eager prove with;
            }
            """
        );
        Assert.Equal(
            ["with Holds", "without Fails"],
            report.Results.Select(result => $"{result.Name} {result.Verdict}")
        );
        var warning = Assert.Single(report.Warnings());
        Assert.Contains("'idle' is assumed, but no proof uses it", warning.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("z : boolean; next(z) := x; lemma : assert G x; goal : assert F z; using lemma prove goal;", "IL2006")]
    [InlineData("a : assert G x; b : assert F ~x; assume a, b; goal : assert 0; using a, b prove goal;", "IL2004")]
    public void A_proof_on_bad_assumptions_is_flagged(string body, string code)
    {
        var report = Smv.Check($"module main() {{ x : boolean; {body} }}");
        Assert.Equal(code, Assert.Single(report.Warnings()).Code);
    }

    [Theory]
    [InlineData("x : boolean; §layer spec : { x := 1; }", "layers and refinement maps are not supported")]
    [InlineData("x : boolean; p : assert G x; using x§//spec prove p;", "layers and refinement maps are not supported")]
    [InlineData("a : assert 1; b : assert 1; using a prove b; §using b prove a;", "circular")]
    [InlineData("a : assert 1; using §(a) prove a;", "induction")]
    [InlineData("a, b, x : boolean; if (a) x := 1; if (b) §x := 0;", "'x' is assigned twice when a = 1, b = 1")]
    [InlineData("v : array 1..0 of boolean; next(v[0]) := §v + 1;", "bit vectors")]
    [InlineData("x : boolean; for (i = 0; §x; i = i + 1) y[i] : boolean;", "must be a constant")]
    public void What_Cadence_forbids_or_Interlock_lacks_is_refused(string body, string message) =>
        Smv.AssertError($"module main() {{ {body} }}", message);
}
