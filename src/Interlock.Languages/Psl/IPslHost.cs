using System.Numerics;
using Interlock.Core.Circuits;
using Interlock.Languages.Parsing;

namespace Interlock.Languages.Psl;

/// <summary>What PSL needs from the language that it is embedded in: the names and expressions of one scope.</summary>
/// <typeparam name="T">The host language's expressions.</typeparam>
internal interface IPslHost<T>
    where T : class
{
    /// <summary>Compiles a Boolean expression.</summary>
    Literal CompileCondition(T expression);

    /// <summary>Evaluates a count or a bound.</summary>
    BigInteger EvaluateConstant(T expression);

    /// <summary>The same scope, with a <c>forall</c> variable set.</summary>
    IPslHost<T> WithVariable(Token variable, BigInteger value, bool isBoolean);

    /// <summary>If an expression names a sequence or a property: its body, and the scope to read that in.</summary>
    (PslNode<T> Node, IPslHost<T> Host)? Expand(T expression);

    /// <summary>Refuses any clock but the model's.</summary>
    void RequireClock(T clock);

    /// <summary>Refuses a node that also makes sense in the host's grammar, or warns if its tools misread it.</summary>
    void CheckAmbiguity(PslNode<T> node);
}
