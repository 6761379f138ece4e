//! A list of plug-ins as one plug-in. Every call goes to each of them in order, statically.

/// Declares `Plugins`, with a field for each plug-in, and `PluginEntry`, with a variant for each.
macro_rules! plugins {
    ($($field:ident: $plugin:ident,)*) => {
        use $crate::egraph::{Conflict, EGraph, Fact, Plugin, Premises, MergedClass};
        use $crate::trail::TrailContext;

        #[derive(Clone, Debug, Default)]
        struct Plugins {
            $($field: $plugin,)*
        }

        #[derive(Clone, Copy, Debug)]
        enum PluginEntry {
            $($plugin(<$plugin as Plugin>::Entry),)*
        }

        impl Plugin for Plugins {
            type Entry = PluginEntry;

            #[inline]
            fn undo(&mut self, entry: PluginEntry) {
                match entry {
                    $(PluginEntry::$plugin(entry) => self.$field.undo(entry),)*
                }
            }

            #[inline]
            fn explain(&self, graph: &EGraph, entry: PluginEntry, premises: &mut Premises) {
                match entry {
                    $(PluginEntry::$plugin(entry) => self.$field.explain(graph, entry, premises),)*
                }
            }

            #[inline]
            fn new_node(&mut self, graph: &mut EGraph, node: Node, cx: &mut impl TrailContext<PluginEntry>) {
                $(self.$field.new_node(graph, node, &mut cx.narrow(PluginEntry::$plugin));)*
            }

            #[inline]
            fn new_atom(
                &mut self,
                graph: &mut EGraph,
                atom: Var,
                cx: &mut impl TrailContext<PluginEntry>,
            ) -> Result<(), Conflict> {
                $(self.$field.new_atom(graph, atom, &mut cx.narrow(PluginEntry::$plugin))?;)*
                Ok(())
            }

            #[inline]
            fn new_literal(
                &mut self,
                graph: &mut EGraph,
                lit: Lit,
                cx: &mut impl TrailContext<PluginEntry>,
            ) -> Result<(), Conflict> {
                $(self.$field.new_literal(graph, lit, &mut cx.narrow(PluginEntry::$plugin))?;)*
                Ok(())
            }

            #[inline]
            fn merged(
                &mut self,
                graph: &mut EGraph,
                light: MergedClass,
                heavy: MergedClass,
                cx: &mut impl TrailContext<PluginEntry>,
            ) -> Result<(), Conflict> {
                $(self.$field.merged(graph, light, heavy, &mut cx.narrow(PluginEntry::$plugin))?;)*
                Ok(())
            }

            #[inline]
            fn disequal(
                &mut self,
                graph: &mut EGraph,
                nodes: (Node, Node),
                lit: Lit,
                cx: &mut impl TrailContext<PluginEntry>,
            ) -> Result<(), Conflict> {
                $(self.$field.disequal(graph, nodes, lit, &mut cx.narrow(PluginEntry::$plugin))?;)*
                Ok(())
            }

            #[inline]
            fn distinct(
                &mut self,
                graph: &mut EGraph,
                atom: Var,
                cx: &mut impl TrailContext<PluginEntry>,
            ) -> Result<(), Conflict> {
                $(self.$field.distinct(graph, atom, &mut cx.narrow(PluginEntry::$plugin))?;)*
                Ok(())
            }

            #[inline]
            fn clash(&self, graph: &EGraph, a: Node, b: Node) -> Option<(Fact, Rule)> {
                None$(.or_else(|| self.$field.clash(graph, a, b)))*
            }

            #[inline]
            fn step(&mut self, graph: &mut EGraph, cx: &mut impl TrailContext<PluginEntry>) -> bool {
                $(self.$field.step(graph, &mut cx.narrow(PluginEntry::$plugin)))||*
            }

            #[inline]
            fn propagate(&mut self, graph: &mut EGraph, cx: &mut impl TrailContext<PluginEntry>) -> Result<(), Conflict> {
                $(
                    self.$field.propagate(graph, &mut cx.narrow(PluginEntry::$plugin))?;
                    if graph.yields_to_core() {
                        return Ok(());
                    }
                )*
                Ok(())
            }

            fn final_check(
                &mut self,
                graph: &mut EGraph,
                cx: &mut impl TrailContext<PluginEntry>,
            ) -> Result<FinalCheck, Conflict> {
                $(
                    let verdict = self.$field.final_check(graph, &mut cx.narrow(PluginEntry::$plugin))?;
                    if verdict != FinalCheck::Consistent {
                        return Ok(verdict);
                    }
                )*
                Ok(FinalCheck::Consistent)
            }

            #[inline]
            fn preferred_value(&self, atom: Var) -> Option<bool> {
                None$(.or_else(|| self.$field.preferred_value(atom)))*
            }

            #[inline]
            fn assign_external(&mut self, lit: Lit) {
                $(self.$field.assign_external(lit);)*
            }

            #[inline]
            fn explain_external(&mut self, lit: Lit, clause: &mut Vec<Lit>) -> Option<Rule> {
                None$(.or_else(|| self.$field.explain_external(lit, clause)))*
            }

            #[inline]
            fn open_level(&mut self) {
                $(self.$field.open_level();)*
            }

            #[inline]
            fn backtrack(&mut self, level: usize) {
                $(self.$field.backtrack(level);)*
            }

            fn push_scope(&mut self, graph: &EGraph) {
                $(self.$field.push_scope(graph);)*
            }

            fn pop_scope(&mut self, graph: &mut EGraph) {
                $(self.$field.pop_scope(graph);)*
            }
        }
    };
}

pub(super) use plugins;
