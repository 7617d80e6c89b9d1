using Interlock.Core.Text;

namespace Interlock.Languages.Promela.Semantics;

/// <summary>A variable, at an offset in the global memory or in that of each process of its type.</summary>
internal sealed class PromelaVariable(string name, PromelaType type, MemoryBlock memory, int offset, SourceSpan place)
{
    public string Name => name;

    public PromelaType Type => type;

    public bool IsGlobal => memory.IsGlobal;

    public int Offset => offset;

    public SourceSpan Place => place;

    /// <summary>It is a global variable that is declared <c>hidden</c>.</summary>
    public bool IsHidden { get; init; }

    /// <summary>The channels that its declaration makes.</summary>
    public List<Channel> Channels { get; } = [];
}

/// <summary>A block of bytes: the variables and channels of the whole program, or of one process.</summary>
internal sealed class MemoryBlock(bool isGlobal)
{
    public bool IsGlobal => isGlobal;

    public int Bytes { get; set; }

    public List<PromelaVariable> Variables { get; } = [];

    public List<Channel> Channels { get; } = [];

    /// <summary>The assignments that give the variables their first values. All else starts as 0.</summary>
    public List<Store> Initializers { get; } = [];
}
