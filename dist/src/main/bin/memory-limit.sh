# shellcheck shell=bash
# Sets memory_limit to the bytes that this process may use, or to nothing if no limit is below the
# machine's memory. Java 17 reads only the process's own control group, but Slurm and systemd put
# the limit on one above it. The argument is the root of the file system, and empty but in tests.
find_memory_limit() {
  local root=${1:-} machine=0 name amount controllers group folder file limit limits=()
  memory_limit=
  [[ -r $root/proc/meminfo ]] || return 0
  read -r name amount _ <"$root/proc/meminfo"
  [[ $name != MemTotal: ]] || machine=$((amount * 1024))
  while IFS=: read -r _ controllers group; do
    case ,$controllers, in
      ,,) folder=$root/sys/fs/cgroup file=memory.max ;;
      *,memory,*) folder=$root/sys/fs/cgroup/memory file=memory.limit_in_bytes ;;
      *) continue ;;
    esac
    while :; do
      if read -r limit <"$folder$group/$file"; then limits+=("$limit"); fi
      [[ $group == */* ]] || break
      group=${group%/*}
    done
  done 2>/dev/null <"$root/proc/self/cgroup" || true
  # A Slurm without control groups kills a job that exceeds what it asked for.
  local number='^[1-9][0-9]{0,8}$' cpus=${SLURM_CPUS_ON_NODE:-${SLURM_CPUS_PER_TASK:-}}
  if [[ ${SLURM_MEM_PER_NODE:-} =~ $number ]]; then
    limits+=($((SLURM_MEM_PER_NODE << 20)))
  elif [[ ${SLURM_MEM_PER_CPU:-} =~ $number && $cpus =~ $number ]]; then
    limits+=($((SLURM_MEM_PER_CPU * cpus << 20)))
  fi
  for limit in ${limits[@]+"${limits[@]}"}; do
    if [[ $limit =~ ^[1-9][0-9]{0,17}$ ]] && ((limit < ${memory_limit:-$machine})); then
      memory_limit=$limit
    fi
  done
}
