using System.Numerics;

namespace Interlock.Languages.WordLevel.Values;

/// <summary>How a language writes the few things that this layer has to name in traces and messages.</summary>
internal interface INotation
{
    /// <summary>The hint for a test of a clock that is not understood: how to write an edge.</summary>
    string HowToWriteAnEdge { get; }

    /// <summary>What follows a composite's name to select its part at a position.</summary>
    string PartSuffix(DataType composite, int position);

    /// <summary>A vector's literal, given its binary digits.</summary>
    string VectorLiteral(string digits);

    /// <summary>The number that the literal of a vector stands for; null if the text is none of that width.</summary>
    BigInteger? ParseVector(string text, int width);
}
