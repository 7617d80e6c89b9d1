using Interlock.Tests.Engines.Reference;
using Interlock.Tests.Languages.Promela;
using Interlock.Tests.Languages.Vhdl;
using Interlock.Tests.Support;

namespace Interlock.Hunt;

/// <summary>Inputs that every seed corpus has, so that fuzzing can start without samples.</summary>
internal static class BuiltInInputs
{
    private const int RandomInputCount = 5;

    private const string Mcrl2 =
        "sort S = struct x(n: Nat)?isX | y; map f: List(S) -> Nat; var l: List(S); eqn f(l) = #l; act a, b, c: Nat; "
        + "proc P(i: Nat) = sum j: Nat . (j < 2) -> a(j) . P(i = j) <> delta; "
        + "init allow({c}, comm({a | b -> c}, P(0) || b(f([y]))));";

    private const string MuCrl =
        "sort Bool func T, F: -> Bool map not: Bool -> Bool rew not(T) = F not(F) = T act a, b, c: Bool "
        + "comm a | b = c proc P(x: Bool) = sum(y: Bool, a(y) . P(not(x)) <| x |> delta) "
        + "init encap({a, b}, hide({c}, P(T) || b(T)))";

    private const string Ccs = "set S = {a}; agent A = a.'b.A + tau.0; agent Main = (A | A[c/a]) \\ S;";

    private const string Aut = "des (0, 3, 2)\n(0, \"a(1, x)\", 1)\n(1, tau, 0)\n(1, i, 1)\n";

    private const string TextAiger =
        "aag 4 1 2 0 1 1 1 1 1\n2\n4 8 1\n6 7 6\n8\n3\n1\n5\n7\n8 2 5\ni0 go\nl0 on\nb0 bad\nc\nnote\n";

    private const string BinaryAiger = "aig 3 1 1 1 1\n6\n6\n\u0002\u0002i0 x\n";

    private const string ModalFormula =
        "[true*] forall d: D . nu X(k: Nat = 0) . ([c(d) || a] X(k + 1) && val(k < 3)) || mu Y . <!b . (a + n(*))+> Y";

    private const string SavedTrace =
        "{\"schema\":1,\"name\":\"p\","
        + "\"trace\":{\"steps\":[{\"action\":\"a\",\"statement\":\"s\",\"values\":{\"x\":\"1\"}}],"
        + "\"loop\":0,\"loopAction\":\"a\",\"note\":\"n\"},\"results\":[{\"name\":\"q\"}]}";

    private const string SavedCertificate =
        "{\"schema\":1,\"certificate\":\"schedule\",\"start\":\"0\",\"leadIn\":[],"
        + "\"cycle\":[{\"process\":0,\"inputs\":[1],\"to\":\"0\"}],\"prices\":[[1,1,1]],\"order\":[[1]],"
        + "\"nodes\":[[0,0,1]],\"layers\":[{\"value\":0,\"set\":2}],\"rate\":[1,1],\"levels\":[],"
        + "\"potentials\":{\"0\":0}}";

    private const string SavedLog = "interlock-log 1 Plant\nP(1) c!1\n";

    public static IEnumerable<string> For(string language) =>
        language switch
        {
            "smv" => Generate(dice => new RandomModel(dice, withCompassion: true).Text),
            "promela" => Generate(dice => new RandomProgram(dice, hasAssertions: true).Text),
            "vhdl" => Generate(dice => new RandomDesign(dice).Text()),
            "mcrl2" => [Mcrl2],
            "mucrl" => [MuCrl],
            "ccs" => [Ccs],
            "aut" => [Aut],
            "aiger" => [TextAiger, BinaryAiger],
            "mcf" => [ModalFormula],
            _ => [SavedTrace, SavedCertificate, SavedLog],
        };

    private static IEnumerable<string> Generate(Func<Dice, string> generator) =>
        Enumerable.Range(1, RandomInputCount).Select(seed => generator(new Dice(seed)));
}
