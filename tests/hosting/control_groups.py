"""Stand-ins for Linux's control groups."""

V1, V2 = "cgroup cgroup rw,memory", "cgroup2 cgroup2 rw"


def lay_out(folder, groups, system, limits, top="/"):
    """Make a stand-in for /proc/self, and the tree of control groups that it names."""
    (folder / "cgroup").write_text(groups)
    mounts = ["20 1 8:1 / / rw - ext4 /dev/sda1 rw", f"36 32 0:33 {top} {folder}/tree rw shared:9 - {system}"]
    (folder / "mountinfo").write_text("\n".join(mounts))
    for name, limit in limits.items():
        (file := folder / "tree" / name).parent.mkdir(parents=True, exist_ok=True)
        file.write_text(f"{limit}\n")
