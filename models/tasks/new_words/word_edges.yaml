# Chinese words of one character that hardly ever open a longer word, stand inside one, or close one.
# The lists are model-written, since those of Tsai, Sung and Hsu are not to be had.
beginning: 的 了 着 是 在 和 与 及 或 也 都 就 又 还 把 被 将 从 向 让 给 于 之 而 并 但 这 那 他 她 它 我 你 们 个 些 很 已 吗 呢 吧 啊 等 该 每 则 却 较 颇
middle: 的 了 着 是 在 和 与 及 或 也 都 就 又 还 把 被 将 从 向 让 这 那 他 她 它 我 你 们 很 已 吗 呢 吧 啊 等 该 则 却
end: 的 了 着 是 在 和 与 及 或 也 都 就 又 还 把 被 将 从 向 让 给 之 而 并 但 这 那 他 她 它 我 你 很 已 吗 呢 吧 啊 等 该 每 则 却 较 颇 不 最 更 各
