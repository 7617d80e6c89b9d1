using System.Runtime.InteropServices;

namespace Interlock.Solvers.Bdds;

/// <summary>
/// The diagrams that a program can still reach. They are held weakly, so the runtime's collector decides which those
/// are, and no engine can free one too early or forget to.
/// </summary>
internal sealed class RootSet : IDisposable
{
    private GCHandle[] _handles = new GCHandle[1024];
    private int _count;

    public void Add(Bdd root)
    {
        if (_count == _handles.Length && Sweep().Count > _handles.Length / 2)
        {
            Array.Resize(ref _handles, _handles.Length * 2);
        }

        ref var handle = ref _handles[_count++];
        if (handle.IsAllocated)
        {
            handle.Target = root;
        }
        else
        {
            handle = GCHandle.Alloc(root, GCHandleType.Weak);
        }
    }

    public List<Bdd> Reachable()
    {
        GC.Collect();
        return Sweep();
    }

    public void Dispose()
    {
        for (int i = 0; i < _handles.Length && _handles[i].IsAllocated; i++)
        {
            _handles[i].Free();
        }

        _count = 0;
    }

    /// <summary>Moves the emptied handles behind the others, where they are reused.</summary>
    private List<Bdd> Sweep()
    {
        List<Bdd> roots = [];
        for (int i = 0; i < _count; i++)
        {
            if (_handles[i].Target is Bdd root)
            {
                (_handles[roots.Count], _handles[i]) = (_handles[i], _handles[roots.Count]);
                roots.Add(root);
            }
        }

        _count = roots.Count;
        return roots;
    }
}
