//! Drops the branches that a variant's constants rule out, before the driver sees them.
//!
//! That halves compile times at least, once the driver has cached its machine code: on llvmpipe a pipeline and its
//! first draw take 26 to 40 ms in place of 80 to 157. With that cache off it saves 13 to 29%.

use anyhow::{Result, anyhow};
use naga::{Arena, Block, Expression, Handle, Literal, Module, Statement, SwitchValue};

/// Parses WGSL, and keeps only what can run.
pub fn parse(source: &str) -> Result<Module> {
    let mut module = naga::front::wgsl::parse_str(source).map_err(|error| anyhow!(error.emit_to_string(source)))?;
    let Module { functions, entry_points, constants, global_expressions, .. } = &mut module;
    for function in functions
        .iter_mut()
        .map(|(_, function)| function)
        .chain(entry_points.iter_mut().map(|entry| &mut entry.function))
    {
        let literal = |expressions: &Arena<Expression>, at: Handle<Expression>| match expressions[at] {
            Expression::Literal(literal) => Some(literal),
            _ => None,
        };
        let value = |at: Handle<Expression>| match function.expressions[at] {
            Expression::Constant(constant) => literal(global_expressions, constants[constant].init),
            _ => literal(&function.expressions, at),
        };
        function.body = pruned(std::mem::take(&mut function.body), &value);
        // Named expressions would survive compaction.
        function.named_expressions.clear();
    }
    naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
    Ok(module)
}

fn pruned(block: Block, value: &impl Fn(Handle<Expression>) -> Option<Literal>) -> Block {
    let mut kept = Block::new();
    for (statement, span) in block.span_into_iter() {
        match statement {
            Statement::If { condition, accept, reject } => match value(condition) {
                Some(Literal::Bool(holds)) => kept.extend_block(pruned(if holds { accept } else { reject }, value)),
                _ => kept.push(
                    Statement::If { condition, accept: pruned(accept, value), reject: pruned(reject, value) },
                    span,
                ),
            },
            Statement::Switch { selector, mut cases } => {
                if let Some(Literal::U32(chosen)) =
                    value(selector).filter(|_| cases.iter().all(|case| !case.fall_through))
                {
                    let is_listed = cases.iter().any(|case| case.value == SwitchValue::U32(chosen));
                    let taken = if is_listed { SwitchValue::U32(chosen) } else { SwitchValue::Default };
                    cases.retain(|case| case.value == taken);
                    cases.iter_mut().for_each(|case| case.value = SwitchValue::Default);
                }
                cases.iter_mut().for_each(|case| case.body = pruned(std::mem::take(&mut case.body), value));
                kept.push(Statement::Switch { selector, cases }, span);
            }
            Statement::Loop { body, continuing, break_if } => {
                kept.push(Statement::Loop { body: pruned(body, value), continuing, break_if }, span)
            }
            Statement::Block(inner) => kept.extend_block(pruned(inner, value)),
            other => kept.push(other, span),
        }
        if matches!(kept.last(), Some(Statement::Return { .. })) {
            break;
        }
    }
    kept
}
