using UPure.Imaging;

namespace UPure.Training;

/// <summary>An endless chain of permutations that can be entered at any place.</summary>
internal sealed class SampleOrder(int count, RandomStream random)
{
    private long epoch = -1;
    private int[] permutation = [];

    public int this[long position]
    {
        get
        {
            if (position / count != epoch)
            {
                epoch = position / count;
                permutation = random.Fork(epoch).Permutation(count);
            }

            return permutation[position % count];
        }
    }
}
