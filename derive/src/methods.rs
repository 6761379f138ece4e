//! The constructors, testers and fields of a type's expressions, as methods.
//!
//! They belong to two types that have no name outside the derived code, so they clash with nothing of the user's.

use crate::shape::Constructor;
use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use std::collections::HashSet;
use syn::ext::IdentExt;
use syn::{DeriveInput, Member};

/// The methods that every expression has.
const OF_EXPRESSIONS: [&str; 5] = ["eq", "ne", "clone", "to_any", "to_value"];

fn snake_case(name: &str) -> String {
    let (letters, mut snake) = (Vec::from_iter(name.chars()), String::new());
    for (position, letter) in letters.iter().enumerate() {
        let before = position.checked_sub(1).map(|position| letters[position]).filter(|&before| before != '_');
        let starts_word = before.is_some_and(|before| {
            !before.is_uppercase() || letters.get(position + 1).is_some_and(|it| it.is_lowercase())
        });
        if letter.is_uppercase() && starts_word {
            snake.push('_');
        }
        snake.extend(letter.to_lowercase());
    }
    snake
}

/// `name`, with underscores at its end until it is neither a keyword nor taken.
fn free_name(taken: &mut HashSet<String>, mut name: String) -> Ident {
    while name == "gen" || (name.is_ascii() && syn::parse_str::<Ident>(&name).is_err()) || !taken.insert(name.clone()) {
        name.push('_');
    }
    format_ident!("{name}")
}

/// `tokens` with `own` for each `Self`.
fn without_self(tokens: TokenStream, own: &TokenStream) -> TokenStream {
    let replace = |token| match token {
        TokenTree::Ident(ident) if ident == "Self" => own.clone(),
        TokenTree::Group(group) => Group::new(group.delimiter(), without_self(group.stream(), own)).into_token_stream(),
        other => other.into(),
    };
    tokens.into_iter().map(replace).collect()
}

/// The types `__Fields` and `__Constructors`, with their methods.
pub fn expand(input: &DeriveInput, constructors: &[Constructor]) -> TokenStream {
    let (ident, (params, arguments, bounds)) = (&input.ident, input.generics.split_for_impl());
    let own = quote!(#ident #arguments);
    let [params, bounds] = [quote!(#params), quote!(#bounds)].map(|tokens| without_self(tokens, &own));
    let (typed, derived) = (quote!(::rdt_cdcl::typed), quote!(::rdt_cdcl::derived));
    let (mut taken, mut made) = (HashSet::from(OF_EXPRESSIONS.map(String::from)), HashSet::new());
    let (mut readers, mut makers) = (Vec::new(), Vec::new());
    for (index, constructor) in constructors.iter().enumerate() {
        let (name, is_variant) = (snake_case(&constructor.name), !constructor.prefix.is_empty());
        if is_variant {
            let tester = free_name(&mut taken, format!("is_{name}"));
            readers.push(quote!(pub fn #tester(&self) -> #typed::Bool { #derived::test(&self.0, #index) }));
        }
        let mut parameters = Vec::new();
        for (position, (field, member)) in constructor.fields.iter().zip(constructor.fields.members()).enumerate() {
            let part = match member {
                Member::Named(ident) => ident.unraw().to_string(),
                Member::Unnamed(_) => position.to_string(),
            };
            let stem = if is_variant { format!("{name}_{part}") } else { part };
            let start = if stem.starts_with(|first: char| first.is_ascii_digit()) { "_" } else { "" };
            let [getter, setter] = [start, "with_"].map(|start| free_name(&mut taken, format!("{start}{stem}")));
            let ty = without_self(field.ty.to_token_stream(), &own);
            let sort = quote!(<#ty as ::rdt_cdcl::Reflect>::Canonical);
            readers.push(quote! {
                pub fn #getter(&self) -> #typed::Expr<#sort> {
                    #derived::select(&self.0, #index, #position)
                }

                pub fn #setter(&self, __content: impl #typed::IntoExpr<#sort>) -> #typed::Expr<#own> {
                    #derived::update(&self.0, #index, #position, #derived::operand(__content))
                }
            });
            parameters.push((format_ident!("__field{position}"), sort));
        }
        let (maker, (names, sorts)): (_, (Vec<_>, Vec<_>)) =
            (free_name(&mut made, name), parameters.into_iter().unzip());
        makers.push(quote! {
            pub fn #maker(&self, #(#names: impl #typed::IntoExpr<#sorts>),*) -> #typed::Expr<#own> {
                #derived::construct(#index, [#(#derived::operand(#names)),*])
            }
        });
    }
    quote! {
        pub struct __Fields #params (#derived::Built, ::core::marker::PhantomData<fn() -> #own>) #bounds;

        pub struct __Constructors #params (::core::marker::PhantomData<fn() -> #own>) #bounds;

        #[automatically_derived]
        impl #params #derived::Holder for __Fields #arguments #bounds {
            fn hold(__built: #derived::Built) -> Self {
                Self(__built, ::core::marker::PhantomData)
            }

            fn held(&self) -> &#derived::Built {
                &self.0
            }
        }

        #[automatically_derived]
        impl #params ::core::default::Default for __Constructors #arguments #bounds {
            fn default() -> Self {
                Self(::core::marker::PhantomData)
            }
        }

        #[allow(clippy::all)]
        impl #params __Fields #arguments #bounds { #(#readers)* }

        #[allow(clippy::all)]
        impl #params __Constructors #arguments #bounds { #(#makers)* }
    }
}
